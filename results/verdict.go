package results

// Outcome is what the records say of a claim.
type Outcome string

// The outcomes.
const (
	Holds     Outcome = "holds"
	Differs   Outcome = "differs"
	NotTested Outcome = "not tested"
)

// Verdict sets a claim beside what was measured.
type Verdict struct {
	Says, Source  string
	Printed, Ours string
	Outcome       Outcome
	// Note says where the claim differs, or why it was not tested.
	Note string
	// Rule is the test that was applied.
	Rule string
}
