package expression

import (
	"fmt"
	"math"
	"strconv"

	"github.com/expr-lang/expr/ast"
)

// CompileOfVector parses a formula in x1 … xd, whose values Eval takes in that order. It may use d, and the
// reductions: within sum(…), say, x runs through all the variables, and k through their numbers from 1.
func CompileOfVector(source string, d int) (Expression, error) {
	s := scope{vector: true}
	for k := range d {
		s.variables = append(s.variables, "x"+strconv.Itoa(k+1))
	}
	return s.parse(source)
}

// deepestReduction allows a variance, sum((x - mean(x))^2). Each level multiplies the work by d.
const deepestReduction = 2

// reduction folds the terms from an initial value, then finishes with the total and the number of terms.
type reduction struct {
	initial float64
	fold    func(total, term float64) float64
	finish  func(total, d float64) float64
}

func plus(total, term float64) float64 { return total + term }
func asItIs(total, _ float64) float64  { return total }

var reductions = map[string]reduction{
	"sum":  {0, plus, asItIs},
	"mean": {0, plus, func(total, d float64) float64 { return total / d }},
	"prod": {1, func(total, term float64) float64 { return total * term }, asItIs},
	"norm": {0, func(total, term float64) float64 { return total + term*term }, func(total, _ float64) float64 { return math.Sqrt(total) }},
	"min":  {math.Inf(1), math.Min, asItIs},
	"max":  {math.Inf(-1), math.Max, asItIs},
}

// reduce compiles the term once for each variable.
func (s scope) reduce(name string, term ast.Node) (node, error) {
	s.depth++
	if s.depth > deepestReduction {
		return nil, fmt.Errorf("%s lies within %d other reductions, and one is the most", name, s.depth-1)
	}
	terms := make([]node, len(s.variables))
	for k := range terms {
		s.element = k
		var err error
		if terms[k], err = s.compile(term); err != nil {
			return nil, err
		}
	}
	r := reductions[name]
	return func(x []float64) float64 {
		total := r.initial
		for _, term := range terms {
			total = r.fold(total, term(x))
		}
		return r.finish(total, float64(len(terms)))
	}, nil
}

// vectorName compiles d, x or k.
func (s scope) vectorName(name string) (node, error) {
	switch {
	case name == "d":
		return constant(float64(len(s.variables))), nil
	case name != "x" && name != "k":
		return nil, fmt.Errorf("%s is unknown; the names are x1 to x%d, d, pi, e, and within a reduction such as sum(…), x and k", name, len(s.variables))
	case s.depth == 0:
		return nil, fmt.Errorf("%s runs through all the variables, so it belongs within sum, mean, prod, norm, min or max, as in norm(x)", name)
	case name == "k":
		return constant(float64(s.element + 1)), nil
	}
	return s.name(s.variables[s.element])
}
