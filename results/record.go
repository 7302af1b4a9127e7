// Package results reads the records of runs from their store. It never runs a solver.
package results

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers"
)

// Record is the outcome of one run: one solver on one trial of one sweep point.
type Record struct {
	Experiment string `json:"experiment"`
	Point      Point  `json:"point"`
	Trial      int    `json:"trial"`
	Solver     string `json:"solver"`
	Label      string `json:"label"`

	Status solvers.Status `json:"status"`
	Reason string         `json:"reason,omitempty"`

	Shape      []int  `json:"shape"`
	Samples    int    `json:"samples"`
	Rank       []int  `json:"rank"`
	Iterations int    `json:"iterations"`
	Seconds    Number `json:"seconds"`
	// Residual is ‖P_Ω(X − A)‖ / ‖P_Ω A‖, and TestError the same on entries that the solver never saw.
	Residual  Number `json:"residual"`
	TestError Number `json:"test_error"`
	// NRMSE is Kressner et al.'s, on all unobserved entries of a dense dataset.
	NRMSE Number `json:"nrmse"`
	// RMSE, MAE and MAPE are the root mean squared, the mean absolute and the mean relative error on the test entries.
	// MAPE is a share, not a percentage, and leaves out entries that are 0.
	RMSE Number `json:"rmse"`
	MAE  Number `json:"mae"`
	MAPE Number `json:"mape"`
	// PSNR and SSIM are those of datasets.Trial.PictureQuality.
	PSNR Number `json:"psnr"`
	SSIM Number `json:"ssim"`
	// SampleRMS and TestRMS are the root mean squares of the true values: (error·RMS)² is a mean squared error.
	SampleRMS Number          `json:"sample_rms"`
	TestRMS   Number          `json:"test_rms"`
	Details   solvers.Details `json:"details,omitzero"`
	Trace     Trace           `json:"trace"`

	// DataRank is the dataset's rank, if it has one; Rank is that of the solver's model.
	DataRank []int `json:"data_rank,omitempty"`
	// Family and DataFamily name the tensor.Family of each rank. Where one is empty, a rank is multilinear.
	Family     string `json:"family,omitempty"`
	DataFamily string `json:"data_family,omitempty"`
	// Excluded counts the entries that the dataset keeps out of both samples and test entries.
	Excluded int `json:"excluded,omitempty"`
	// Slices and SingularValues (the data's, by mode) are kept for trial 0, if an output shows them.
	Slices         []Slice     `json:"slices,omitempty"`
	SingularValues [][]float64 `json:"singular_values,omitempty"`

	// Tuning is set if the solver chose among settings.
	Tuning *Tuning `json:"tuning,omitempty"`

	// Setup is a hash of all that decides the result, but for the trial.
	Setup string `json:"setup,omitempty"`
	// Config is the resolved config of this one run.
	Config json.RawMessage `json:"config,omitempty"`
	Seeds  Seeds           `json:"seeds,omitzero"`

	// Version is that of the program that made the record.
	Version   string `json:"version"`
	Processor string `json:"processor"`
	Threads   int    `json:"threads"`
	// SharedCores is true if other runs were going on while this one was timed.
	SharedCores bool `json:"shared_cores"`
	// PeakMemory is in bytes.
	PeakMemory int64 `json:"peak_memory"`
}

// Broken reports whether the run gave no answer: it diverged, failed, or was killed at its time limit.
func (r *Record) Broken() bool {
	return r.Status == solvers.Failed || r.Status == solvers.Diverged || r.Status == solvers.Timeout && !r.Residual.Exists()
}

// Tuning tells how a solver's settings were chosen on a split of its samples.
type Tuning struct {
	// Chosen has the value of each tuned key.
	Chosen Point `json:"chosen"`
	// Seconds is the part of the record's that the choice took.
	Seconds    Number      `json:"seconds"`
	Candidates []Candidate `json:"candidates"`
}

// Candidate is a setting that was tried.
type Candidate struct {
	Values Point `json:"values"`
	// Error is relative, on the samples that were set aside. It is absent if the fit broke down.
	Error Number `json:"error"`
}

// Seeds are those of a run: one for datasets.Library.Draw, and one for solvers.Problem. They are text in JSON,
// since many of its readers would round a 64-bit number.
type Seeds struct {
	Data   uint64 `json:"data,string"`
	Solver uint64 `json:"solver,string"`
}

// Trace follows a run: entry 0 is the start, and entry k follows iteration k.
type Trace struct {
	Seconds   []Number `json:"seconds"`
	Residual  []Number `json:"residual"`
	TestError []Number `json:"test_error"`
}

// decodeRecord reads the trace by itself, which is most of a record, and several times as fast as package json would.
func decodeRecord(text []byte, r *Record) error {
	// Older records lack these.
	r.RMSE, r.MAE, r.MAPE, r.PSNR, r.SSIM = Absent(), Absent(), Absent(), Absent(), Absent()
	before, rest, _ := bytes.Cut(text, []byte(`,"trace":{"seconds":[`))
	seconds, rest, _ := bytes.Cut(rest, []byte(`],"residual":[`))
	residual, rest, _ := bytes.Cut(rest, []byte(`],"test_error":[`))
	testError, after, found := bytes.Cut(rest, []byte(`]}`))
	if !found {
		return json.Unmarshal(text, r)
	}
	return cmp.Or(json.Unmarshal(slices.Concat(before, after), r),
		decodeNumbers(seconds, &r.Trace.Seconds), decodeNumbers(residual, &r.Trace.Residual), decodeNumbers(testError, &r.Trace.TestError))
}

func decodeNumbers(list []byte, numbers *[]Number) error {
	comma := []byte(",")
	*numbers = make([]Number, bytes.Count(list, comma)+min(len(list), 1))
	for i := range *numbers {
		var item []byte
		item, list, _ = bytes.Cut(list, comma)
		if err := (*numbers)[i].UnmarshalJSON(item); err != nil {
			return err
		}
	}
	return nil
}
