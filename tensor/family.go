package tensor

import (
	"fmt"
	"slices"
	"strings"
)

// Family is a kind of low-rank model. It holds all that depends on the kind, so that no other code has to ask which
// one it has. The families are TuckerFamily, TrainFamily and CPFamily.
type Family interface {
	// Name is the family's word in configs and records: tucker, tt or cp.
	Name() string
	// Title names one of its models in a sentence, as in "a tensor train".
	Title() string
	// Rank returns a rank as the family's models state it, or why no tensor of this shape has it. One number serves
	// for all. The other methods take only what Rank returns.
	Rank(shape, given []int) ([]int, error)
	// RankLength returns how many numbers such a rank has.
	RankLength(order int) int
	// Dimension returns the number of free parameters of the models of this shape and rank.
	Dimension(shape, rank []int) float64
	// Stored returns how many numbers such a model holds.
	Stored(shape, rank []int) float64
	// Random returns a model whose arrays are filled by draw, such as (*rand.Rand).NormFloat64.
	Random(shape, rank []int, draw func() float64) Factored

	// ArrayNames returns the names in a model file of the arrays of a model of this order. The first tells the family.
	ArrayNames(order int) []string
	// Assemble returns the model that consists of just these arrays, and shares their storage.
	Assemble(arrays map[string]*Dense) (Factored, error)
	// FileFormat is the version of the model files that hold the family.
	FileFormat() int

	// evaluator returns what gives the values of the family's models of one shape at the indices.
	evaluator(at Indices, shape []int, threads int) evaluator
}

// Factored is a model of one of the families: a *Tucker, a *Train or a *CP.
type Factored interface {
	Multilinear
	Family() Family
	// Rank returns the rank, in the family's form.
	Rank() []int
	// Check reports arrays that do not fit together, and numbers that are not finite.
	Check() error
	// Arrays returns the arrays in the order of the family's ArrayNames. They may share storage with the model.
	Arrays() []*Dense
}

// Families returns every family, Tucker first.
func Families() []Family { return []Family{TuckerFamily{}, TrainFamily{}, CPFamily{}} }

// FamilyNamed returns the family of this name. The empty name stands for Tucker.
func FamilyNamed(name string) (Family, error) {
	var names []string
	for _, family := range Families() {
		if name == "" || name == family.Name() {
			return family, nil
		}
		names = append(names, family.Name())
	}
	return nil, fmt.Errorf("%q is not one of %s", name, strings.Join(names, ", "))
}

// CarryRank returns what a rank of one family stands for in another, as an argument for the other's Rank.
// A number for each mode is understood by all families. Any other rank stands for its largest number.
func CarryRank(shape, rank []int, from, to Family) []int {
	if from == to || len(rank) == 0 || len(rank) == len(shape) {
		return rank
	}
	return []int{slices.Max(rank)}
}

func fill(x []float64, draw func() float64) {
	for i := range x {
		x[i] = draw()
	}
}

// numbered returns prefix1 … prefixCount.
func numbered(prefix string, count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprint(prefix, i+1)
	}
	return names
}
