package strict

import (
	"iter"
	"slices"

	"gopkg.in/yaml.v3"
)

// Mapping returns an empty mapping.
func Mapping() *yaml.Node { return &yaml.Node{Kind: yaml.MappingNode} }

// Scalar returns a plain scalar, as if it stood on that line.
func Scalar(text string, line int) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Value: text, Line: line}
}

// IsNull reports whether the node is null, ~ or nothing.
func IsNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.Tag == "!!null" }

// Pairs yields the keys and values of a mapping, and nothing for any other node or nil.
func Pairs(node *yaml.Node) iter.Seq2[*yaml.Node, *yaml.Node] {
	return func(yield func(key, value *yaml.Node) bool) {
		if node == nil || node.Kind != yaml.MappingNode {
			return
		}
		for i := 0; i+1 < len(node.Content) && yield(node.Content[i], node.Content[i+1]); i += 2 {
		}
	}
}

// Items returns those of a list. Any other node is a list of one.
func Items(node *yaml.Node) []*yaml.Node {
	if node.Kind == yaml.SequenceNode {
		return node.Content
	}
	return []*yaml.Node{node}
}

// Get returns the value at a path of keys, or nil.
func Get(node *yaml.Node, path ...string) *yaml.Node {
	if len(path) == 0 {
		return node
	}
	for key, value := range Pairs(node) {
		if key.Value == path[0] {
			return Get(value, path[1:]...)
		}
	}
	return nil
}

// With returns a tree that has the value at a path of keys, or lacks that path if the value is nil.
// It shares all else with the given tree, which stays as it is.
func With(node, value *yaml.Node, path ...string) *yaml.Node {
	if len(path) == 0 {
		return value
	}
	if value == nil && Get(node, path...) == nil {
		return node
	}
	out := Mapping()
	if node != nil && node.Kind == yaml.MappingNode {
		*out = *node
		out.Content = slices.Clone(node.Content)
	} else {
		out.Line = value.Line
	}
	for i := 0; i < len(out.Content); i += 2 {
		if out.Content[i].Value != path[0] {
			continue
		}
		if out.Content[i+1] = With(out.Content[i+1], value, path[1:]...); out.Content[i+1] == nil {
			out.Content = slices.Delete(out.Content, i, i+2)
		}
		return out
	}
	out.Content = append(out.Content, Scalar(path[0], value.Line), With(nil, value, path[1:]...))
	return out
}
