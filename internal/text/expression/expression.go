// Package expression evaluates the formulas in configs. It takes expr's syntax tree and turns it into closures over
// float64, which admits only arithmetic, never divides as integers, and allocates nothing for an entry.
package expression

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
)

// Expression is a compiled formula. It is safe for concurrent use.
type Expression struct{ eval node }

type node = func(values []float64) float64

const maxLength = 10_000

// Compile parses a formula in the named variables.
func Compile(source string, variables ...string) (Expression, error) {
	return scope{variables: variables}.parse(source)
}

func (s scope) parse(source string) (Expression, error) {
	if len(source) > maxLength {
		return Expression{}, fmt.Errorf("an expression may have %d characters at most", maxLength)
	}
	if strings.TrimSpace(source) == "" {
		return Expression{}, errors.New("the expression is empty")
	}
	if strings.Contains(source, "//") || strings.Contains(source, "/*") {
		return Expression{}, fmt.Errorf("%q: // and /* would start a comment; to round a quotient down write floor(a / b)", source)
	}
	tree, err := parser.Parse(source)
	if fault, ok := errors.AsType[*file.Error](err); ok {
		return Expression{}, fmt.Errorf("%q, at character %d: %s", source, fault.Column+1, fault.Message)
	} else if err != nil {
		return Expression{}, fmt.Errorf("%q: %w", source, err)
	}
	eval, err := s.compile(tree.Node)
	if err != nil {
		return Expression{}, fmt.Errorf("%q: %w", source, err)
	}
	return Expression{eval}, nil
}

// Eval takes a value for each variable, in the order that Compile was given. Outside a function's domain it gives NaN.
func (e Expression) Eval(values ...float64) float64 { return e.eval(values) }

// scope is what the names in a formula stand for.
type scope struct {
	variables []string
	// vector is true if the variables form one, which reductions run through. Within depth of them, the innermost
	// is at this element.
	vector         bool
	depth, element int
}

func (s scope) compile(tree ast.Node) (node, error) {
	switch t := tree.(type) {
	case *ast.IntegerNode:
		return constant(float64(t.Value)), nil
	case *ast.FloatNode:
		return constant(t.Value), nil
	case *ast.IdentifierNode:
		return s.name(t.Value)
	case *ast.UnaryNode:
		return s.apply(t.Operator, t.Node)
	case *ast.BinaryNode:
		return s.apply(t.Operator, t.Left, t.Right)
	case *ast.BuiltinNode:
		return s.apply(t.Name, t.Arguments...)
	case *ast.CallNode:
		return s.apply(t.Callee.String(), t.Arguments...)
	case *ast.ConditionalNode:
		return s.apply("?", t.Cond, t.Exp1, t.Exp2)
	}
	return nil, fmt.Errorf("%s is not arithmetic", tree)
}

func constant(c float64) node { return func([]float64) float64 { return c } }

func (s scope) name(name string) (node, error) {
	if i := slices.Index(s.variables, name); i >= 0 {
		return func(x []float64) float64 { return x[i] }, nil
	}
	if c, ok := constants[name]; ok {
		return constant(c), nil
	}
	if s.vector {
		return s.vectorName(name)
	}
	return nil, fmt.Errorf("%s is unknown; the names are %s", name, strings.Join(slices.Concat(s.variables, []string{"pi", "e"}), ", "))
}

func (s scope) apply(name string, arguments ...ast.Node) (node, error) {
	_, reduces := reductions[name]
	if reduces && s.vector && len(arguments) == 1 {
		return s.reduce(name, arguments[0])
	}
	operands := make([]node, len(arguments))
	for i, argument := range arguments {
		var err error
		if operands[i], err = s.compile(argument); err != nil {
			return nil, err
		}
	}
	one, two := unary[name], binary[name]
	switch {
	case name == "?":
		return func(x []float64) float64 {
			if operands[0](x) != 0 {
				return operands[1](x)
			}
			return operands[2](x)
		}, nil
	case one != nil && len(operands) == 1:
		a := operands[0]
		return func(x []float64) float64 { return one(a(x)) }, nil
	case two != nil && (len(operands) == 2 || len(operands) > 2 && slices.Contains(variadic, name)):
		folded := operands[0]
		for _, b := range operands[1:] {
			a := folded
			folded = func(x []float64) float64 { return two(a(x), b(x)) }
		}
		return folded, nil
	case one != nil || two != nil || reduces && s.vector:
		return nil, fmt.Errorf("%s cannot take %d arguments", name, len(operands))
	}
	return nil, fmt.Errorf("%s is unknown; the functions are %s", name, strings.Join(functionNames(), ", "))
}

func functionNames() []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(unary)), maps.Keys(binary))
	slices.Sort(names)
	return slices.DeleteFunc(names, func(name string) bool {
		return name < "a" || name > "z" || name == "and" || name == "or" || name == "not"
	})
}

var constants = map[string]float64{"pi": math.Pi, "e": math.E}

var unary = map[string]func(float64) float64{
	"+": func(a float64) float64 { return a }, "-": func(a float64) float64 { return -a },
	"!": not, "not": not,
	"abs": math.Abs, "sign": func(a float64) float64 { return truth(a > 0) - truth(a < 0) },
	"floor": math.Floor, "ceil": math.Ceil, "round": math.Round,
	"sqrt": math.Sqrt, "cbrt": math.Cbrt, "exp": math.Exp, "expm1": math.Expm1,
	"log": math.Log, "ln": math.Log, "log2": math.Log2, "log10": math.Log10, "log1p": math.Log1p,
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
	"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh, "asinh": math.Asinh, "acosh": math.Acosh, "atanh": math.Atanh,
	"erf": math.Erf, "erfc": math.Erfc, "gamma": math.Gamma,
}

var binary = map[string]func(a, b float64) float64{
	"+": func(a, b float64) float64 { return a + b }, "-": func(a, b float64) float64 { return a - b },
	"*": func(a, b float64) float64 { return a * b }, "/": func(a, b float64) float64 { return a / b },
	"%": math.Mod, "mod": math.Mod, "^": power, "**": power, "pow": power,
	"<": func(a, b float64) float64 { return truth(a < b) }, "<=": func(a, b float64) float64 { return truth(a <= b) },
	">": func(a, b float64) float64 { return truth(a > b) }, ">=": func(a, b float64) float64 { return truth(a >= b) },
	"==": func(a, b float64) float64 { return truth(a == b) }, "!=": func(a, b float64) float64 { return truth(a != b) },
	"&&": and, "and": and, "||": or, "or": or,
	"min": math.Min, "max": math.Max, "hypot": math.Hypot, "atan2": math.Atan2,
}

var variadic = []string{"min", "max", "hypot"}

func power(a, b float64) float64 {
	if b == 2 {
		return a * a
	}
	return math.Pow(a, b)
}

func not(a float64) float64    { return truth(a == 0) }
func and(a, b float64) float64 { return truth(a != 0 && b != 0) }
func or(a, b float64) float64  { return truth(a != 0 || b != 0) }

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
