package datasets

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/internal/text/expression"
	"github.com/lacuna-tc/lacuna/tensor"
)

// grid is a function of equally spaced points, evaluated only where it is asked for.
type grid struct {
	shape  []int
	domain []interval
	value  func(x ...float64) float64
	// excluded entries read as NaN.
	excluded box
}

type interval struct{ low, high float64 }

func (g grid) Dims() []int         { return g.shape }
func (g grid) Clone() tensor.Model { return g }

func (g grid) Gather(dst []float64, at tensor.Indices) {
	x := make([]float64, len(g.shape))
	for s := range at.Len() {
		if g.excluded.contains(at, s) {
			dst[s] = math.NaN()
			continue
		}
		for mode, side := range g.domain {
			share := float64(at[mode][s]) / float64(max(g.shape[mode]-1, 1))
			x[mode] = (1-share)*side.low + share*side.high
		}
		dst[s] = g.value(x...)
	}
}

// boxOf returns the grid points that lie in the intervals, ends included.
func (g grid) boxOf(sides []interval) box {
	const slack = 1e-6 // of a mesh width, since an end such as 0.1 is not a binary fraction
	var b box
	for mode, side := range sides {
		last := float64(g.shape[mode] - 1)
		position := func(x float64) float64 {
			return (x - g.domain[mode].low) / (g.domain[mode].high - g.domain[mode].low) * last
		}
		first := min(max(math.Ceil(position(side.low)-slack), 0), last+1)
		b = append(b, span{int32(first), int32(max(min(math.Floor(position(side.high)+slack), last)+1, first))})
	}
	return b
}

// intervals reads one pair for all modes, or a pair for each.
func intervals(key string, pairs [][]float64, order int) ([]interval, error) {
	ends := slices.Concat(pairs...)
	if len(ends) == 2 {
		ends = slices.Repeat(ends, order)
	}
	if len(ends) != 2*order || len(pairs) == order && order > 2 && slices.ContainsFunc(pairs, func(p []float64) bool { return len(p) != 2 }) {
		return nil, faultf(key, "give [low, high], or %d such pairs, one for each mode", order)
	}
	var sides []interval
	for pair := range slices.Chunk(ends, 2) {
		if !(pair[0] < pair[1]) || math.IsInf(pair[1]-pair[0], 0) {
			return nil, faultf(key, "in %v, the first number must be below the second, and both finite", pair)
		}
		sides = append(sides, interval{pair[0], pair[1]})
	}
	return sides, nil
}

// numbered returns prefix1, prefix2, ….
func numbered(prefix string, count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = prefix + strconv.Itoa(i+1)
	}
	return names
}

func (s Spec) function() (*dataset, error) {
	formula, err := expression.CompileOfVector(s.Expression, len(s.Shape))
	if err != nil {
		return nil, &KeyError{"dataset.expression", err}
	}
	g := grid{shape: s.Shape, value: formula.Eval}
	if len(s.Domain) == 0 {
		s.Domain = [][]float64{{0, 1}}
	}
	if g.domain, err = intervals("dataset.domain", s.Domain, len(s.Shape)); err != nil {
		return nil, err
	}
	if len(s.Exclude) > 0 {
		sides, err := intervals("dataset.exclude", s.Exclude, len(s.Shape))
		if err != nil {
			return nil, err
		}
		g.excluded = g.boxOf(sides)
		if share := g.excluded.entries() / tensor.Entries(s.Shape); share == 0 || share > 0.99 {
			return nil, faultf("dataset.exclude", "the box holds %.4g%% of the grid, but must hold a point at least, and 99%% at most", 100*share)
		}
	}
	return &dataset{
		shape: s.Shape, known: tensor.Entries(s.Shape) - g.excluded.entries(), excluded: g.excluded,
		source:   Source{Name: s.Expression},
		identity: fmt.Sprintln(Function, strconv.Quote(s.Expression), g.identity()),
		truth:    func(uint64) tensor.Model { return g },
	}, g.spotCheck()
}

// spotCheck finds the usual singularities before any run does: at the ends, in the middle, and over whole regions.
func (g grid) spotCheck() error {
	const spots = 200
	rng, at := random.Stream(0, "spot check"), tensor.NewIndices(len(g.shape), spots)
	for mode, n := range g.shape {
		for s := range at[mode] {
			at[mode][s] = int32([]int{0, n / 2, n - 1, rng.IntN(n)}[min(s, 3)])
		}
	}
	at = compact(at, func(s int) bool { return !g.excluded.contains(at, s) })
	_, err := sample(g, at)
	return err
}

const maxNodes = 1_000_000

// pde is section 4.3.3 of Kressner et al.: −(a·u′)′ = f on [−1, 1] with u = 0 at the ends, where
// a(x) = 1 + Σ √λ_μ·α_μ·sin(μx). An entry is the mean nodal value of the P1 solution for one α on a grid over [−1, 1].
func (s Spec) pde() (*dataset, error) {
	if err := oneOf("dataset.decay", s.Decay, "exponential", "algebraic"); err != nil {
		return nil, err
	}
	if s.Nodes < 0 || s.Nodes > maxNodes {
		return nil, faultf("dataset.nodes", "it is %d, but must lie between 1 and %d", s.Nodes, maxNodes)
	}
	decay, nodes := cmp.Or(s.Decay, "exponential"), cmp.Or(s.Nodes, 50)
	load, err := nodalLoad(cmp.Or(s.Load, "1"), nodes)
	if err != nil {
		return nil, &KeyError{"dataset.load", err}
	}
	identity := fmt.Sprintln(PDE, decay, nodes)
	if cmp.Or(s.Load, "1") != "1" {
		identity += fmt.Sprintln("load", strconv.Quote(s.Load))
	}
	return &dataset{
		shape: s.Shape, known: tensor.Entries(s.Shape),
		source:   Source{Name: "parametric PDE, " + decay + " decay"},
		identity: identity,
		truth: func(uint64) tensor.Model {
			domain, elements := slices.Repeat([]interval{{-1, 1}}, len(s.Shape)), newDiffusion(decay, nodes, len(s.Shape))
			return grid{shape: s.Shape, domain: domain, value: func(alpha ...float64) float64 { return elements.meanSolution(load, alpha) }}
		},
	}, nil
}

// nodalLoad returns the right-hand side f at the interior nodes.
func nodalLoad(formula string, nodes int) ([]float64, error) {
	f, err := expression.Compile(formula, "x")
	if err != nil {
		return nil, err
	}
	load := make([]float64, nodes)
	for node := range load {
		x := -1 + 2*float64(node+1)/float64(nodes+1)
		load[node] = f.Eval(x)
		if math.IsNaN(load[node]) || math.IsInf(load[node], 0) {
			return nil, fmt.Errorf("it gives %v at x = %.6g, but must be finite at every node", load[node], x)
		}
	}
	return load, nil
}

// diffusion holds, for each element, the mean of each term √λ_μ·sin(μx) over it.
type diffusion [][]float64

func newDiffusion(decay string, nodes, terms int) diffusion {
	h, elements := 2/float64(nodes+1), make(diffusion, nodes+1)
	for e := range elements {
		left := -1 + float64(e)*h
		for term := range terms {
			mu := float64(term + 1)
			weight := 5 * math.Exp(-2*mu)
			if decay == "algebraic" {
				weight = 1 / ((1 + mu) * (1 + mu))
			}
			elements[e] = append(elements[e], weight*(math.Cos(mu*left)-math.Cos(mu*(left+h)))/(mu*h))
		}
	}
	return elements
}

// meanSolution eliminates the tridiagonal stiffness matrix K = L·D·Lᵀ. By the trapezoidal rule the load vector is h·f,
// so the sum of the nodal values is h·1ᵀK⁻¹f = h·Σ y·z/d with y = L⁻¹1 and z = L⁻¹f, and needs no back substitution.
func (d diffusion) meanSolution(load, alpha []float64) float64 {
	coefficient := func(element int) float64 {
		a := 1.0
		for term, mean := range d[element] {
			a += mean * alpha[term]
		}
		return a
	}
	nodes, left := len(d)-1, coefficient(0)
	var sum, y, z, multiplier float64
	for node := 1; node <= nodes; node++ {
		right := coefficient(node)
		inverse := 1 / (left + right - multiplier*left)
		y = 1 + multiplier*y
		z = load[node-1] + multiplier*z
		sum += y * z * inverse
		left, multiplier = right, right*inverse
	}
	h := 2 / float64(nodes+1)
	return h * h * sum / float64(nodes)
}
