// Package strict reads YAML into tagged structs, and refuses what yaml.v3 lets pass in silence: unknown and
// repeated keys, nulls, fractions where whole numbers belong, octal numbers, NaN, and a second document.
package strict

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

const (
	maxNodes = 1_000_000
	maxDepth = 64
)

// Error is a fault at one place of a document.
type Error struct {
	// Line is 0 for a value that came from the command line.
	Line int
	// Key is the path to the value, such as stop.tolerance.
	Key string
	Err error
}

func (e *Error) Error() string {
	text := e.Err.Error()
	if e.Key != "" {
		text = e.Key + ": " + text
	}
	if e.Line > 0 {
		text = fmt.Sprintf("line %d: %s", e.Line, text)
	}
	return text
}

func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an Error at the node's line.
func Errorf(at *yaml.Node, format string, args ...any) error {
	return &Error{Line: at.Line, Err: fmt.Errorf(format, args...)}
}

// Under puts key in front of the path of err. An error without a place is given the line of the node.
func Under(key string, at *yaml.Node, err error) error {
	if err == nil {
		return nil
	}
	inner, ok := errors.AsType[*Error](err)
	if !ok {
		return &Error{Line: at.Line, Key: key, Err: err}
	}
	return &Error{Line: inner.Line, Key: strings.Trim(key+"."+inner.Key, "."), Err: inner.Err}
}

// Parse reads one document. In the tree that it returns, aliases and merge keys have been expanded.
func Parse(text string) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var document yaml.Node
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, errors.New("there is nothing in it")
	} else if err != nil {
		return nil, syntaxError(err, text)
	}
	for {
		var second yaml.Node
		if err := decoder.Decode(&second); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, syntaxError(err, text)
		}
		if content := second.Content[0]; !IsNull(content) || content.Value != "" {
			return nil, Errorf(&second, "a second document starts here: give each its own file")
		}
	}
	budget := maxNodes
	return expand(document.Content[0], 0, &budget)
}

func syntaxError(err error, text string) error {
	message := strings.TrimPrefix(err.Error(), "yaml: ")
	if !strings.HasPrefix(message, "line ") && !strings.Contains(message, "anchor") && !strings.Contains(message, "allowed") {
		message = "line 1: " + message // yaml.v3 leaves out the number of the first line
	}
	if strings.Contains(text, "\n\t") {
		message += " (YAML is indented with spaces, not tabs)"
	} else if strings.Contains(text, "\u00a0") {
		message += " (the text has no-break spaces, which YAML does not take for spaces)"
	} else if strings.Contains(text, "```") {
		message += " (remove the ``` lines around the text)"
	}
	return errors.New(message)
}

// expand copies a tree without its aliases.
func expand(node *yaml.Node, depth int, budget *int) (*yaml.Node, error) {
	if *budget--; *budget < 0 {
		return nil, Errorf(node, "with its aliases expanded, the document passes the limit of %d values", maxNodes)
	}
	if depth > maxDepth {
		return nil, Errorf(node, "with its aliases expanded, the document passes the limit of %d levels", maxDepth)
	}
	if node.Kind == yaml.AliasNode {
		return expand(node.Alias, depth, budget)
	}
	if !slices.Contains([]string{"!!map", "!!seq", "!!str", "!!int", "!!float", "!!bool", "!!null", "!!merge", "!!timestamp"}, node.ShortTag()) {
		return nil, Errorf(node, "the tag %s is not supported", node.Tag)
	}
	out := &yaml.Node{Kind: node.Kind, Style: node.Style, Tag: node.Tag, Value: node.Value, Line: node.Line}
	for _, child := range node.Content {
		child, err := expand(child, depth+1, budget)
		if err != nil {
			return nil, err
		}
		out.Content = append(out.Content, child)
	}
	if out.Kind == yaml.MappingNode {
		return out, settleKeys(out)
	}
	return out, nil
}

// settleKeys refuses a repeated key, and replaces << by the keys that it brings.
func settleKeys(mapping *yaml.Node) error {
	var own, inherited []*yaml.Node
	lines := map[string]int{}
	for key, value := range Pairs(mapping) {
		if key.Kind != yaml.ScalarNode {
			return Errorf(key, "a key must be plain text")
		}
		if first, repeated := lines[key.Value]; repeated {
			return Errorf(key, "the key %q comes twice; it is also on line %d", key.Value, first)
		}
		lines[key.Value] = key.Line
		if key.Tag == "!!merge" {
			inherited = Items(value)
		} else {
			own = append(own, key, value)
		}
	}
	for _, parent := range inherited {
		if parent.Kind != yaml.MappingNode {
			return Errorf(parent, "<< takes a mapping, or a list of them")
		}
		for key, value := range Pairs(parent) {
			if _, present := lines[key.Value]; !present {
				lines[key.Value] = key.Line
				own = append(own, key, value)
			}
		}
	}
	mapping.Content = own
	return nil
}

// Setting reads KEY=VALUE from the command line. The value is YAML, and 5,5,5 is short for [5, 5, 5].
func Setting(text string) (key string, value *yaml.Node, err error) {
	key, source, found := strings.Cut(text, "=")
	if key = strings.TrimSpace(key); !found || slices.Contains(strings.Split(key, "."), "") || strings.TrimSpace(source) == "" {
		return "", nil, fmt.Errorf("--set %s: write KEY=VALUE, such as stop.iterations=50", text)
	}
	if strings.Contains(source, ",") && !slices.ContainsFunc(strings.Split(source, ","), func(item string) bool {
		return !decimal.MatchString(strings.TrimSpace(item))
	}) {
		source = "[" + source + "]"
	}
	if value, err = Parse(source); err != nil {
		return "", nil, fmt.Errorf("--set %s: %w", text, err)
	}
	forgetLines(value)
	return key, value, nil
}

func forgetLines(node *yaml.Node) {
	node.Line = 0
	for _, child := range node.Content {
		forgetLines(child)
	}
}

// Apply decodes settings of the form KEY=VALUE into the struct that target points to.
func Apply(settings []string, target any) error {
	root := Mapping()
	for _, setting := range settings {
		key, value, err := Setting(setting)
		if err != nil {
			return err
		}
		root = With(root, value, strings.Split(key, ".")...)
	}
	return Decode(root, target)
}
