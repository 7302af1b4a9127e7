package config

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/lacuna-tc/lacuna/datasets"
	"github.com/lacuna-tc/lacuna/internal/records/method"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
)

// Range is evenly spaced values, with both ends.
type Range struct {
	From  *float64 `yaml:"from" doc:"the first value"`
	To    *float64 `yaml:"to" doc:"the last value"`
	Count int      `yaml:"count" doc:"how many values"`
	Step  float64  `yaml:"step" doc:"in place of count, the difference between neighbours, or their ratio under log"`
	Log   bool     `yaml:"log" doc:"space the logarithms evenly (default false)"`
}

const maxRangeValues = 100_000

// Validate reports a range that has no values, or too many.
func (r Range) Validate() error {
	switch {
	case r.From == nil || r.To == nil || *r.From == *r.To:
		return errors.New("a range needs two different ends, as in {from: 0.1, to: 0.5, count: 5}")
	case r.Log && !(*r.From > 0 && *r.To > 0):
		return errors.New("log needs ends above 0")
	case (r.Count == 0) == (r.Step == 0):
		return errors.New("a range needs either a count or a step")
	case r.Step < 0 || r.Log && r.Step != 0 && r.Step <= 1:
		return errors.New("step must be above 0, or above 1 under log, where it is a ratio")
	case r.Step == 0 && r.Count < 2:
		return errors.New("count must be at least 2")
	}
	if _, _, count := r.spacing(); !(count <= maxRangeValues) {
		return fmt.Errorf("the range has %.0f values, and the limit is %d values and %d runs", count, maxRangeValues, MaxRuns)
	}
	return nil
}

// spacing works on the logarithms under Log.
func (r Range) spacing() (first, step, count float64) {
	first, last, step := *r.From, *r.To, r.Step
	if r.Log {
		first, last, step = math.Log(first), math.Log(last), math.Log(step)
	}
	if r.Count > 0 {
		return first, (last - first) / float64(r.Count-1), float64(r.Count)
	}
	return first, math.Copysign(step, last-first), math.Floor(math.Abs(last-first)/step+1e-9) + 1
}

// list returns the values, rounded so that they print well and equal those that a user would write out.
func (r Range) list(whole bool, line int) *yaml.Node {
	first, step, count := r.spacing()
	list, previous := &yaml.Node{Kind: yaml.SequenceNode, Line: line}, ""
	for i := range int(count) {
		x, digits := first+float64(i)*step, 12
		if r.Log {
			x = math.Exp(x)
			if i > 0 && i < int(count)-1 && r.Count > 0 {
				digits = min(max(4, 2-int(math.Floor(math.Log10(math.Abs(step))))), digits)
			}
		} else if math.Abs(x) < 1e-9*math.Abs(step) {
			x = 0
		}
		if whole {
			x, digits = math.Round(x), -1
		}
		if value := strconv.FormatFloat(x, 'g', digits, 64); value != previous {
			list.Content, previous = append(list.Content, strict.Scalar(value, line)), value
		}
	}
	return list
}

// takesWhole reports whether a dotted key takes only whole numbers, so that a range over it is rounded.
func (c *Config) takesWhole(key string) bool {
	owners := []reflect.Type{reflect.TypeFor[settingFields]()}
	first, _, _ := strings.Cut(key, ".")
	for _, field := range strict.Fields(owners[0]) {
		if field.Type.Kind() == reflect.Struct && (field.Key == first || first == "solvers" && field.Key == "stop") {
			owners = append(owners, field.Type)
		}
	}
	for _, series := range c.Series {
		if entry, _ := method.Find(series.Solver, c.extra...); first == "solvers" {
			owners = append(owners, reflect.TypeOf(entry.New()).Elem())
		}
	}
	whole := []reflect.Type{
		reflect.TypeFor[int](), reflect.TypeFor[[]int](), reflect.TypeFor[uint64](), reflect.TypeFor[datasets.Count](), reflect.TypeFor[Rank](),
	}
	last := key[strings.LastIndex(key, ".")+1:]
	return slices.ContainsFunc(owners, func(owner reflect.Type) bool {
		return slices.ContainsFunc(strict.Fields(owner), func(f strict.Field) bool { return f.Key == last && slices.Contains(whole, f.Type) })
	})
}

// Search asks for the value of a key at which half of the runs succeed.
type Search struct {
	Key    string   `yaml:"key" doc:"the key to search along"`
	From   *float64 `yaml:"from" doc:"one end of the values to search"`
	To     *float64 `yaml:"to" doc:"the other end"`
	Count  int      `yaml:"count" doc:"how many evenly spaced values it chooses from, which sets its resolution (default 65)"`
	Log    bool     `yaml:"log" doc:"space the logarithms evenly (default false)"`
	Refine *int     `yaml:"refine" doc:"rounds after the bisection, which narrow the confidence interval (default 2)"`
}

func (s Search) values() Range {
	return Range{From: s.From, To: s.To, Count: cmp.Or(s.Count, 65), Log: s.Log}
}

// Rounds returns the number of refining rounds.
func (s Search) Rounds() int { return *cmp.Or(s.Refine, new(2)) }

// Validate reports a search that cannot be carried out.
func (s Search) Validate() error {
	switch {
	case s.Key == "":
		return errors.New("it needs a key, as in {key: sampling.fraction, from: 0.01, to: 0.5}")
	case s.Rounds() < 0 || s.Rounds() > 100:
		return errors.New("refine must lie between 0 and 100")
	}
	return s.values().Validate()
}

// lattice returns the values that the search chooses from, in rising order.
func (s Search) lattice(whole bool, line int) *yaml.Node {
	values := s.values()
	if *s.From > *s.To {
		values.From, values.To = s.To, s.From
	}
	return values.list(whole, line)
}
