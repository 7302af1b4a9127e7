package solve

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/datasets"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// problem is a drawn trial, with what it takes to score models on it. The solvers of a trial share it.
type problem struct {
	*datasets.Trial
	seed uint64
	// observed is what a solver may see.
	observed           solvers.Problem
	sampleRMS, testRMS results.Number
	singularValues     func() ([][]float64, error)

	probe     *tensor.Probe
	estimates []float64
	testNorm  float64
}

func newProblem(trial *datasets.Trial, seed uint64, threads int) *problem {
	p := &problem{Trial: trial, seed: seed, testRMS: results.Absent(), singularValues: sync.OnceValues(trial.SingularValues)}
	p.observed = solvers.Problem{Samples: trial.Samples, Threads: threads}
	if trial.Operator != nil {
		p.observed.Measurements = &solvers.Measurements{Operator: trial.Operator, Values: trial.Measurements}
	}
	values := p.observed.Values()
	p.sampleRMS = results.Number(linalg.Norm(values) / math.Sqrt(float64(len(values))))
	if test := trial.Test; test != nil {
		p.probe, p.estimates, p.testNorm = tensor.NewProbe(test.Index, threads), make([]float64, test.Len()), linalg.Norm(test.Values)
		p.testRMS = results.Number(p.testNorm / math.Sqrt(float64(test.Len())))
	}
	return p
}

// testError is absent if there are no test entries, or if they are all zero and the model's are not.
func (p *problem) testError(model tensor.Model) results.Number {
	if p.probe == nil || model == nil {
		return results.Absent()
	}
	p.probe.Gather(p.estimates, model)
	floats.Sub(p.estimates, p.Test.Values)
	distance := linalg.Norm(p.estimates)
	if distance == 0 {
		return 0
	}
	return results.Number(distance / p.testNorm)
}

// score adds the measures that are taken of the last model alone.
func (p *problem) score(r *results.Record, model tensor.Model) {
	r.NRMSE = results.Number(p.NRMSE(model))
	psnr, ssim := p.PictureQuality(model)
	r.PSNR, r.SSIM = results.Number(psnr), results.Number(ssim)
	if p.probe == nil {
		return
	}
	p.probe.Gather(p.estimates, model)
	var squares, absolute, relative, nonzero float64
	for s, truth := range p.Test.Values {
		miss := math.Abs(p.estimates[s] - truth)
		squares, absolute = squares+miss*miss, absolute+miss
		if truth != 0 {
			relative, nonzero = relative+miss/math.Abs(truth), nonzero+1
		}
	}
	count := float64(p.Test.Len())
	r.RMSE, r.MAE, r.MAPE = results.Number(math.Sqrt(squares/count)), results.Number(absolute/count), results.Number(relative/nonzero)
}
