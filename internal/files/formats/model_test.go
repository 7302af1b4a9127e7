package formats

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/tensor"
)

// counting returns a model whose arrays hold 1, 2, 3, ….
func counting(family tensor.Family) tensor.Factored {
	shape, next := []int{4, 5, 3}, 0.0
	return family.Random(shape, must(family.Rank(shape, []int{2})), func() float64 { next++; return next })
}

func TestModelsOfEveryFamily(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model.npz")
	for family, format := range map[tensor.Family]string{tensor.TuckerFamily{}: "1", tensor.TrainFamily{}: "2", tensor.CPFamily{}: "2"} {
		model := counting(family)
		must(0, WriteModel(path, model))
		if got := must(ReadFactored(path)); !reflect.DeepEqual(got.Arrays(), model.Arrays()) || !strings.HasSuffix(contents(path), "format "+format) {
			t.Errorf("%s came back as %v, or not in format %s", family.Title(), got, format)
		}
		if _, err := ReadModel(path); (err == nil) != (format == "1") {
			t.Errorf("ReadModel of %s: %v", family.Title(), err)
		}
	}
}

// These files were written when format 2 was new. They must never be made again.
func TestModelsOfFormat2StillOpen(t *testing.T) {
	for _, family := range []tensor.Family{tensor.TrainFamily{}, tensor.CPFamily{}} {
		got := must(ReadFactored("testdata/format2-" + family.Name() + ".npz"))
		if digest(tensor.Full(got)) != digest(tensor.Full(counting(family))) {
			t.Errorf("got %v", got)
		}
	}
}

func TestFaultyTrainsAndCPModels(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model.npz")
	array := func(name string, shape ...int) Array { return Array{Name: name, Dense: tensor.NewDense(shape...)} }
	for words, arrays := range map[string][]Array{
		"core2 is missing":     {array("core1", 1, 3, 2), array("core3", 2, 3, 1)},
		"on its left is 2":     {array("core1", 1, 3, 2), array("core2", 3, 3, 1)},
		"on its left is 1":     {array("core1", 2, 3, 2), array("core2", 2, 3, 1)},
		"is a core missing":    {array("core1", 1, 3, 2), array("core2", 2, 3, 2)},
		"three modes":          {array("core1", 3, 2), array("core2", 2, 3, 1)},
		"there are 3 weights":  {array("weights", 3), array("factor1", 4, 2), array("factor2", 4, 2)},
		"must be a vector":     {array("weights", 2, 2), array("factor1", 4, 4), array("factor2", 4, 4)},
		"a factor for each":    {array("weights", 2)},
		"factor1 is missing":   {array("weights", 2), array("factor0", 4, 2), array("factor2", 4, 2)},
		"no core, core1 or we": {array("factor1", 4, 2), array("factor2", 4, 2)},
	} {
		must(0, WriteArrays(path, arrays...))
		_, err := ReadFactored(path)
		wantError(t, err, "model.npz", words)
	}
}
