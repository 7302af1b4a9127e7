package analysis

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Paper is one whose experiments are built in. Their names start with its Group.
type Paper struct{ Group, Authors, Title string }

// papers are in the order in which every report and summary shows them.
var papers = []Paper{
	{"kressner", "Kressner, Steinlechner and Vandereycken (2013)", "Low-rank tensor completion by Riemannian optimization"},
	{"kasai", "Kasai and Mishra (2016)", "Low-rank tensor completion: a Riemannian manifold preconditioning approach"},
	{"gandy", "Gandy, Recht and Yamada (2011)", "Tensor completion and low-n-rank tensor recovery via convex optimization"},
}

// GroupOf returns the first folder of an experiment's name, which is empty if the name has none.
func GroupOf(name string) string {
	if folder, _, nested := strings.Cut(name, "/"); nested {
		return folder
	}
	return ""
}

// PaperOf returns the paper that a group of experiments reproduces, if it is a built-in one.
func PaperOf(group string) (Paper, bool) {
	if at := placeOf(group); at < len(papers) {
		return papers[at], true
	}
	return Paper{}, false
}

// placeOf puts every other group after the papers.
func placeOf(group string) int {
	if at := slices.IndexFunc(papers, func(p Paper) bool { return p.Group == group }); at >= 0 {
		return at
	}
	return len(papers)
}

// CompareNames orders experiments: the papers first, then the other groups by name, and within a group fig3 before fig10.
func CompareNames(a, b string) int {
	g, h := GroupOf(a), GroupOf(b)
	return cmp.Or(cmp.Compare(placeOf(g), placeOf(h)), cmp.Compare(g, h), cmp.Compare(padNumbers(a), padNumbers(b)))
}

var digits = regexp.MustCompile(`\d+`)

func padNumbers(name string) string {
	return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%020s", number) })
}
