package strict

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"gopkg.in/yaml.v3"
)

var (
	decimal      = regexp.MustCompile(`^[-+]?(\d+(_\d+)*\.?(\d+(_\d+)*)?|\.\d+(_\d+)*)([eE][-+]?\d{1,4})?( ?%)?$`)
	leadingZero  = regexp.MustCompile(`^[-+]?0[\d_]`)
	decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+`)
)

// number reads a decimal number exactly, so that 10% and 0.1, or 1e5 and 100_000, are the same.
func number(text string) (*big.Rat, error) {
	switch {
	case decimalComma.MatchString(text):
		return nil, fmt.Errorf("%q is not a number: write a decimal point, or put a list in [brackets]", text)
	case !decimal.MatchString(text):
		return nil, fmt.Errorf("%q is not a finite decimal number", text)
	case leadingZero.MatchString(text):
		return nil, fmt.Errorf("%s starts with a zero, which some read as octal: leave it out", text)
	}
	digits, percent := strings.CutSuffix(strings.ReplaceAll(text, "_", ""), "%")
	x, ok := new(big.Rat).SetString(strings.TrimSpace(digits))
	if !ok {
		return nil, fmt.Errorf("%q is not a number", text)
	}
	if percent {
		x.Quo(x, big.NewRat(100, 1))
	}
	return x, nil
}

// Float reads a number as a config may write it: 0.1, 1e-1, 10% or 100_000.
func Float(text string) (float64, error) {
	exact, err := number(text)
	if err != nil {
		return 0, err
	}
	x, _ := exact.Float64()
	if math.IsInf(x, 0) || x == 0 && exact.Sign() != 0 {
		return 0, fmt.Errorf("%s is beyond the range of floating-point numbers", text)
	}
	return x, nil
}

func integer(text string) (*big.Int, error) {
	x, err := number(text)
	if err != nil {
		return nil, err
	}
	if !x.IsInt() {
		return nil, fmt.Errorf("%s is not a whole number", text)
	}
	return x.Num(), nil
}

func boolean(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, fmt.Errorf("%q is neither true nor false", text)
}

// duration takes a bare number as seconds.
func duration(text string) (time.Duration, error) {
	spelled := strings.ReplaceAll(text, " ", "")
	if seconds, err := Float(text); err == nil && !strings.HasSuffix(text, "%") {
		spelled = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	d, err := time.ParseDuration(spelled)
	if err != nil {
		return 0, fmt.Errorf("%q is not a length of time, such as 500ms, 90s or 1h30m", text)
	}
	return d, nil
}

// JSON returns a value as compact JSON, with one spelling for each number.
func JSON(node *yaml.Node) []byte {
	if node.Kind == yaml.ScalarNode {
		return scalarJSON(node)
	}
	var items [][]byte
	if node.Kind == yaml.SequenceNode {
		for _, item := range node.Content {
			items = append(items, JSON(item))
		}
		return fmt.Appendf(nil, "[%s]", bytes.Join(items, []byte(",")))
	}
	for key, value := range Pairs(node) {
		items = append(items, fmt.Appendf(nil, "%s:%s", marshal(key.Value), JSON(value)))
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(items, []byte(",")))
}

func scalarJSON(node *yaml.Node) []byte {
	if node.Style != 0 {
		return marshal(node.Value)
	}
	if n, err := integer(node.Value); err == nil && n.BitLen() <= 64 {
		return []byte(n.String())
	}
	if x, err := Float(node.Value); err == nil {
		return marshal(x)
	}
	if node.Tag == "!!bool" {
		return []byte(strings.ToLower(node.Value))
	}
	if IsNull(node) {
		return []byte("null")
	}
	return marshal(node.Value)
}

func marshal[T string | float64](value T) []byte {
	text, _ := json.Marshal(value) // strings and finite numbers cannot fail
	return text
}
