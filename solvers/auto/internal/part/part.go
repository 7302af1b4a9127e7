// Package part states what the auto solver asks of each of its models, and holds what they share.
package part

import (
	"context"

	"github.com/lacuna-tc/lacuna/tensor"
)

// CostlyStep is the work, in nanoseconds, from which a step is worth sparing.
const CostlyStep = 1e8

// Kind is one kind of model, as the list of parts has it.
type Kind struct {
	// Name is the word for it in options and notes.
	Name string
	// Dense is true if it stores the whole tensor.
	Dense bool
	// Candidates returns the ways to try it on the surveyed samples, the likeliest first.
	Candidates func(s *Survey) []Candidate
}

// Candidate is a part with its settings.
type Candidate struct {
	// Suits is true if it is worth trying without being asked for.
	Suits bool
	// Patience is the number of steps before it can be judged.
	Patience int
	// Costly marks one that is dear to try, and not among the likeliest. It waits until the others have been tried.
	Costly bool
	// Structural marks a model that can fit to any accuracy. The others rely on entries being alike.
	Structural bool
	// MeasuredOnly marks a Structural one that is too dear to try again in the standard frame.
	MeasuredOnly bool
	// SecondTry marks one that is of use only if a NoiseModel has had too few samples.
	SecondTry bool
	// Decisive, if set, reports whether the learner, being in the lead, makes the costly candidates needless.
	// The function that it is given returns the validation error of a model.
	Decisive func(l Learner, t *Training, errorOf func(tensor.Model) float64) bool
	// Start returns a learner that has taken no step.
	Start func(t *Training) (Learner, error)
}

// Training is what a learner starts from.
type Training struct {
	// Samples have a mean square of about 1.
	Samples *tensor.Sampled
	// Rough is a quick completion of them, or nil. The first part that needs one leaves it here for the others.
	Rough *tensor.Dense
}

// Learner fits one kind of model, a step at a time.
type Learner interface {
	// Step improves the model, and reports whether more steps may improve it further.
	Step() (more bool, err error)
	// Model returns a *tensor.Dense or a tensor.Factored, which the next step may overwrite. It needs one step first.
	Model() tensor.Model
	// Extend replaces the samples by a larger set. The steps that follow start from what has been learnt.
	Extend(samples *tensor.Sampled)
	// Cost is roughly the time of the last step, in nanoseconds, worked out from sizes so that it is repeatable.
	Cost() float64
	// Summary says what has been learnt, as the end of a sentence.
	Summary() string
}

// Ranker is a Learner whose model has a low multilinear rank, although it is stored as a dense array.
type Ranker interface {
	Rank() []int
}

// NoiseModel is a Learner that takes the data for a low rank plus noise, and so can judge itself.
type NoiseModel interface {
	// Noise returns the standard deviation of what the model does not explain.
	Noise() float64
	// Error estimates the model's root mean square distance from the tensor without that noise.
	Error() float64
	// White reports whether what is left passes for white Gaussian noise.
	White() bool
	// Starved reports whether the samples are too few to have revealed a somewhat higher rank.
	Starved() bool
	// Settle ends the search for a higher rank.
	Settle()
}

// ExactFitter is a Learner that may be able to fit every sample to rounding, which ends the search.
type ExactFitter interface {
	// FitExactly is called after each step. It returns nil if it has not come close enough to try, or has failed.
	FitExactly(ctx context.Context, a Attempt) (*ExactFit, error)
}

// Attempt is what an ExactFitter works with.
type Attempt struct {
	// Samples include those that were held out.
	Samples *tensor.Sampled
	// Tick must be called after each piece of work, and its error returned.
	Tick func() error
	// Guess is set in one last call, if the tensor is tiny. It is the best completion that the search has found.
	Guess *tensor.Dense
}

// ExactFit is a model that fits all the samples, with fewer parameters than there are samples.
type ExactFit struct {
	Model tensor.Factored
	// Residual is relative to the norm of the samples.
	Residual float64
	// Parameters is the number that the samples had to decide.
	Parameters float64
	// Undetermined is true if some slices have too few samples to decide them.
	Undetermined bool
	// Error is the root mean square error that the learner expects, if that is so.
	Error float64
}
