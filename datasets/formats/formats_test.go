package formats

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/tensor"
)

func TestWriteKeepsOnlyWhatFitsTheShape(t *testing.T) {
	d, err := Read("testdata/levels.csv", Options{})
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "out.csv")
	expect := func(want string) {
		t.Helper()
		err := Write(path, d)
		if got, _ := os.ReadFile(path); err != nil || string(got) != want {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	}
	d.Dense, d.Entries = &tensor.Dense{Shape: []int{2, 2}, Data: []float64{1, 2, 3, 4.5}}, nil
	expect("city;hour;level\nBergen;9;1\nBergen;15;2\nOslo;9;3\nOslo;15;4,5\n")
	d.Dense, d.Labels = &tensor.Dense{Shape: []int{1, 1, 1}, Data: []float64{4.5}}, nil
	expect("i1,i2,i3,value\n1,1,1,4.5\n")
}

func TestWriteRefusals(t *testing.T) {
	path, x := filepath.Join(t.TempDir(), "in.npy"), tensor.NewDense(2, 2)
	if err := Write(path, &Data{Dense: x}); err != nil {
		t.Fatal(err)
	}
	reshaped, err := Read(path, Options{})
	if err != nil {
		t.Fatal(err)
	}
	reshaped.Dense = tensor.NewDense(3, 3)
	for want, d := range map[string]*Data{
		"replace the input":       reshaped,
		"either Dense or Entries": {},
		"but 1 labels":            {Dense: x, Labels: [][]string{{"a"}, nil}},
	} {
		if err := Write(path, d); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestModelsOfEveryFamilyComeBack(t *testing.T) {
	path, shape := filepath.Join(t.TempDir(), "model.npz"), []int{3, 4, 5}
	draw := rand.New(rand.NewPCG(1, 1)).NormFloat64
	for _, model := range []tensor.Factored{
		tensor.RandomTucker(shape, []int{2, 2, 2}, draw), tensor.RandomTrain(shape, []int{2, 2}, draw), tensor.RandomCP(shape, 2, draw),
	} {
		if err := WriteFactored(path, model); err != nil {
			t.Fatal(err)
		}
		read, err := ReadFactored(path)
		if err != nil || read.Family() != model.Family() || !slices.Equal(tensor.Full(read).Data, tensor.Full(model).Data) {
			t.Errorf("a %T comes back as another model: %v", model, err)
		}
		_, isTucker := model.(*tensor.Tucker)
		if _, err := ReadModel(path); (err == nil) != isTucker {
			t.Errorf("ReadModel of a %T: %v", model, err)
		}
	}
}
