package formats

import (
	"testing"

	"github.com/lacuna-tc/lacuna/tensor"
)

// The first release wrote format1.npz, from the arrays of model.npz. It must never be made again.
func TestAModelOfFormat1StillOpens(t *testing.T) {
	got, want := must(ReadModel("testdata/format1.npz")), must(ReadModel(fixture("model.npz")))
	if digest(tensor.Full(got)) != digest(tensor.Full(want)) {
		t.Errorf("got %v, want %v", got, want)
	}
}
