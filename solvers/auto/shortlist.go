package auto

import (
	"maps"
	"slices"
)

// shortlist has the candidates and views that have earned a place in some blend. A nil shortlist admits all.
type shortlist struct {
	entries map[entry]bool
	// views has their places in the list of views.
	views map[int]bool
}

// entry tells a candidate by its part's name, and its number among those that the part offers.
type entry struct {
	name            string
	number, offered int
}

// shortlist returns what the blend is made of, or nil if nothing has beaten the mean.
func (t *trial) shortlist() *shortlist {
	if slices.Max(t.weights) == 0 {
		return nil
	}
	l := &shortlist{entries: map[entry]bool{}, views: map[int]bool{}}
	for k, r := range t.runners {
		if t.weights[k] > 0 {
			l.entries[r.entry] = true
			for _, kind := range r.frame.kinds {
				l.views[kind] = true
			}
		}
	}
	return l
}

// union returns what either admits.
func (l *shortlist) union(other *shortlist) *shortlist {
	if l == nil || other == nil {
		return nil
	}
	both := &shortlist{entries: maps.Clone(l.entries), views: maps.Clone(l.views)}
	maps.Copy(both.entries, other.entries)
	maps.Copy(both.views, other.views)
	return both
}

// admits reports whether to try a candidate. If a part that is listed offers another number of candidates here, their
// numbers do not compare, and all are tried.
func (l *shortlist) admits(e entry) bool {
	if l == nil || l.entries[e] {
		return true
	}
	listed := false
	for known := range l.entries {
		if known.name == e.name && known.offered == e.offered {
			return false
		}
		listed = listed || known.name == e.name
	}
	return listed
}

func (l *shortlist) admitsView(kind int) bool { return l == nil || l.views[kind] }
