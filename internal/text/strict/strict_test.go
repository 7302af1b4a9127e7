package strict

import (
	"errors"
	"fmt"
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"time"
)

type Limits struct {
	Share float64 `yaml:"share"`
}

func (l Limits) Validate() error {
	if l.Share > 1 {
		return errors.New("share is above 1")
	}
	return nil
}

type sample struct {
	Limits  `yaml:",inline"`
	Count   int               `yaml:"count"`
	Seed    uint64            `yaml:"seed"`
	Shape   []int             `yaml:"shape"`
	Box     [2]float64        `yaml:"box"`
	Time    time.Duration     `yaml:"time"`
	On      *bool             `yaml:"enabled"`
	Label   string            `yaml:"label"`
	Address netip.Addr        `yaml:"address"`
	Inner   *sample           `yaml:"inner"`
	Ridge   float64           `yaml:"ridge"`
	Noise   float64           `yaml:"noise"`
	Limit   int               `yaml:"limit"`
	Named   map[string]Limits `yaml:"named"`
}

func (s *sample) SetZero(field any) bool {
	if field == &s.Limit {
		s.Limit = -1
	}
	return field == &s.Limit || field == &s.Noise
}

func read(text string) (sample, error) {
	var s sample
	node, err := Parse(text)
	if err == nil {
		err = Decode(node, &s)
	}
	return s, err
}

func TestReads(t *testing.T) {
	for text, want := range map[string]sample{
		"count: 1e5":                     {Count: 100000},
		"count: 100_000\n---\n":          {Count: 100000},
		"share: 7%":                      {Limits: Limits{0.07}},
		"share: '1e-3'":                  {Limits: Limits{0.001}},
		"seed: 18446744073709551615":     {Seed: 1<<64 - 1},
		"shape: 5":                       {Shape: []int{5}},
		"box: [-1, .5]":                  {Box: [2]float64{-1, 0.5}},
		"time: 1h 30m":                   {Time: 90 * time.Minute},
		"time: 0.5":                      {Time: time.Second / 2},
		"enabled: no":                    {On: new(false)},
		"label: 010":                     {Label: "010"},
		"address: 127.0.0.1":             {Address: netip.MustParseAddr("127.0.0.1")},
		"named: {a: {share: 1}}":         {Named: map[string]Limits{"a": {1}}},
		"inner: &a {count: 1}\n<<: *a":   {Count: 1, Inner: &sample{Count: 1}},
		"count: 2\n<<: [{count: 1}]\r\n": {Count: 2},
	} {
		if got, err := read(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gave %+v, %v; want %+v", text, got, err, want)
		}
	}
}

func TestRefuses(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 9; i++ {
		bomb += fmt.Sprintf("a%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 10))
	}
	for text, want := range map[string]string{
		"\ncount: 2.7":                   "line 2: count: 2.7 is not a whole number",
		"share: .nan":                    "line 1: share: \".nan\" is not a finite",
		"share: 1e999":                   "beyond the range",
		"share: 0,5":                     "decimal point",
		"shape: [20, null, 30]":          "line 1: shape: item 2",
		"ridge: 0.0":                     "line 1: ridge: it cannot be 0: give a value above that, or leave the key out for its default",
		"count: 010":                     "octal",
		"count: 0x10":                    "decimal",
		"count: 1e30":                    "too large",
		"seed: -1":                       "negative",
		"count:":                         "a value is missing",
		"count: [1]":                     "expected one value",
		"box: 1":                         "list of 2",
		"time: soon":                     "such as",
		"count: 1\ncount: 1":             "line 2: the key \"count\" comes twice",
		"count: 1\n---\ncount: 2":        "line 2: a second document",
		"inner:\n  cuont: 1":             "line 2: inner: unknown key \"cuont\": did you mean \"count\"?",
		"zebra: 1":                       "choose from share, count",
		"inner:\n  count: 1\n  share: 2": "line 3: inner: share is above 1",
		"inner: &a {inner: *a}":          "limit of 64 levels",
		"label: !env HOME":               "tag !env",
		"inner:\n\tcount: 1":             "not tabs",
		"count:\u00a01\nseed: 1":         "no-break",
		"# only a comment":               "nothing",
		bomb:                             "limit of 1000000 values",
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gave %v; want %q", text, err, want)
		}
	}
}

func TestAWrittenZeroNeverBecomesTheDefault(t *testing.T) {
	if s, err := read("{noise: 0, limit: 0, seed: 0, shape: [0]}"); err != nil || s.Noise != 0 || s.Limit != -1 {
		t.Errorf("got %+v, %v", s, err)
	}
	zero, limits := With(nil, Scalar("0", 1), "share"), Limits{Share: 1}
	if err := Decode(zero, &limits); err == nil {
		t.Error("a struct that says nothing about 0 took it")
	}
	if err := DecodeForeign(zero, &limits); err != nil || limits.Share != 0 {
		t.Errorf("a foreign struct got %+v, %v", limits, err)
	}
}

func TestApply(t *testing.T) {
	s := sample{Count: 3}
	err := Apply([]string{"shape=5,6", "inner.label=a,b", "inner.count=1", "inner.count=2"}, &s)
	if want := (sample{Count: 3, Shape: []int{5, 6}, Inner: &sample{Label: "a,b", Count: 2}}); err != nil || !reflect.DeepEqual(s, want) {
		t.Errorf("got %+v, %v", s, err)
	}
	for _, setting := range []string{"count", "count=", "=1", "inner..count=1", "cuont=1"} {
		if err := Apply([]string{setting}, &s); err == nil || strings.Contains(err.Error(), "line") {
			t.Errorf("%q gave %v", setting, err)
		}
	}
}

func TestJSONSpellsEachNumberOneWay(t *testing.T) {
	node, err := Parse(`[1e5, 100_000, 10%, 1.0e-1, 1e-12, True, "5", x, {a: [1.0]}]`)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := string(JSON(node)), `[100000,100000,0.1,0.1,1e-12,true,"5","x",{"a":[1]}]`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
