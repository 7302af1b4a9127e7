package datasets

import (
	"fmt"

	"github.com/lacuna-tc/lacuna/datasets/internal/simulate"
	"github.com/lacuna-tc/lacuna/internal/files/catalogue"
	"github.com/lacuna-tc/lacuna/tensor"
)

// named opens the original if it is present, else the first real stand-in that is, else a simulated one.
func (s Spec) named(dir string) (*dataset, error) {
	entry, err := catalogue.Find(s.Name)
	if err != nil {
		return nil, err
	}
	if entry.Simulated() {
		return s.simulatedByName(entry)
	}
	if err := catalogue.CheckDir(dir); err != nil {
		return nil, err
	}
	if layout, present := entry.Locate(dir); present {
		return s.laidOut(layout).read(Source{Name: entry.Title, Credit: entry.Credit})
	}
	if s.StandIn == "none" {
		return nil, faultf("dataset.name", "%s is not here, and stand_in is none. %s", entry.Title, entry.HowToGet())
	}
	d, err := s.standIn(entry, dir)
	if err != nil {
		return nil, err
	}
	d.source.StandInFor, d.source.HowToGet = entry.Title, entry.HowToGet()
	return d, nil
}

// standIn leaves aside the spec's keys for reading, which describe the original's file.
func (s Spec) standIn(original catalogue.Entry, dir string) (*dataset, error) {
	for _, name := range original.StandIns {
		entry, err := catalogue.Find(name)
		if err != nil {
			return nil, err
		}
		layout, present := entry.Locate(dir)
		if !present || s.StandIn == "simulated" {
			continue
		}
		d, err := Spec{}.laidOut(layout).read(Source{Name: entry.Title, Credit: entry.Credit})
		if err != nil || original.StandInSlices == "" {
			return d, err
		}
		d.identity += original.StandInSlices
		return d, d.keep(len(d.shape)-1, []Range{Range(original.StandInSlices)}, true)
	}
	simulation, err := catalogue.Find(original.Simulation)
	if err != nil {
		return nil, err
	}
	return simulated(simulation, "dataset.simulated_shape", firstGiven(s.SimulatedShape, original.Shape))
}

// laidOut returns the spec with the layout's file, and its ways of reading where the spec has none of its own.
func (s Spec) laidOut(layout catalogue.Layout) Spec {
	s.Path, s.Reshape = layout.Path, firstGiven(s.Reshape, layout.Pixels)
	if s.Variable == "" {
		s.Variable = layout.Variable
	}
	if layout.ZeroIsMissing {
		s.Missing = firstGiven(s.Missing, []float64{0})
	}
	if layout.MissingMask != "" && s.Mask == "" {
		s.Mask, s.InvertMask = layout.MissingMask, true
	}
	return s
}

func firstGiven[T any](choices ...[]T) []T {
	for _, choice := range choices {
		if len(choice) > 0 {
			return choice
		}
	}
	return nil
}

func (s Spec) simulatedByName(entry catalogue.Entry) (*dataset, error) {
	if s.Variable != "" || s.Mask != "" || s.Merge != "" || s.Decimal != "" || s.Layout != "" || s.Header != "" || s.IndexBase != "" || len(s.Missing)+len(s.Reshape)+len(s.Columns) > 0 {
		return nil, faultf("dataset.name", "%s has no file, so the keys for reading one, such as variable, mask, missing and reshape, do not apply", entry.Name)
	}
	return simulated(entry, "dataset.shape", firstGiven(s.Shape, s.SimulatedShape, entry.Shape))
}

var simulations = map[string]func(shape []int) *tensor.Dense{
	catalogue.Scene: simulate.Scene, catalogue.MRI: simulate.MRI, catalogue.Video: simulate.Video, catalogue.Sensors: simulate.Sensors,
}

func simulated(entry catalogue.Entry, key string, shape []int) (*dataset, error) {
	if len(shape) != 3 && entry.Name != catalogue.Sensors {
		return nil, faultf(key, "the %s has 3 modes, not %d", entry.Title, len(shape))
	}
	bytes := 24 * tensor.Entries(shape)
	if entry.Name == catalogue.Ratings {
		bytes = 60*simulate.RatingsPerUser*float64(shape[0]) + 32*float64(shape[1])
	}
	if err := checkMemory("a simulation of this shape", bytes); err != nil {
		return nil, &KeyError{key, err}
	}
	d := &dataset{shape: shape, source: Source{Name: entry.Title, Simulated: true}, identity: fmt.Sprintln(entry.Name, simulate.Version, shape)}
	if entry.Name == catalogue.Ratings {
		d.list = simulate.Ratings(shape)
	} else {
		d.dense = simulations[entry.Name](shape)
	}
	return d, nil
}
