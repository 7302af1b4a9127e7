package plots

import (
	"cmp"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

// mostLines is about how many a reader can tell apart in one panel.
const mostLines = 10

// solverGroups gives each solver of the selection a line. If they are too many for a panel, each family has its own,
// and a family that is still too large has several of like size.
func (b *builder) solverGroups(s analysis.Selection, title string) []group {
	var all []series
	for _, part := range s.BySolver() {
		name := part.Solvers[0].Label
		all = append(all, series{part, name, b.styles[name]})
	}
	if len(all) <= mostLines {
		return []group{{title: title, series: all}}
	}
	var families []string
	members := map[string][]series{}
	for _, one := range all {
		entry, _ := builtin.Find(one.Solvers[0].Solver)
		family := cmp.Or(entry.Family, "other solvers")
		if members[family] == nil {
			families = append(families, family)
		}
		members[family] = append(members[family], one)
	}
	var groups []group
	for _, family := range families {
		count := len(members[family])
		panels := (count + mostLines - 1) / mostLines
		for part := range slices.Chunk(members[family], (count+panels-1)/panels) {
			groups = append(groups, group{title: join(title, family), series: part, family: true})
		}
	}
	return groups
}

// name enters a line of the group's panel in the legend that it belongs to.
func (b *builder) name(panel *chart.Panel, g group, name string, style chart.Style) {
	if g.family {
		addEntry(&panel.Legend, name, style)
	} else {
		addEntry(&b.Legend, name, style)
	}
}
