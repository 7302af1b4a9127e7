package solve

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"strconv"

	"github.com/lacuna-tc/lacuna/experiments/internal/config"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

// identityBytes is how much of a SHA-256 sum names a run or a file. Among ten million runs, two share 96 bits with a
// probability below 1e-15.
const identityBytes = 12

// runSpec is the resolved config of a run, but for its data.
type runSpec struct {
	seed   uint64
	solver string
	// options has those that are not at their defaults, by their keys in a config.
	options map[string]json.RawMessage
	rank    []int
	start   config.Start
	stop    solvers.Stop
	// files has the hashes of the start's model and of another program's scripts.
	files []string
	// tune has the candidates of a tuned run, which then has no options, rank or files of its own.
	tune object
}

// object spells the run out. A store finds its runs by the hash of this text, so the names, their order and the
// conditions must stay as they are. A new member goes last, and only into runs that set it.
func (s runSpec) object() object {
	var o object
	o.add("seed", s.seed)
	o.add("solver", s.solver)
	o.addIf(len(s.options) > 0, "options", s.options)
	o.addIf(len(s.rank) > 0, "rank", s.rank)
	o.addIf(s.start != "", "start", string(s.start))
	o.add("stop", stopObject(s.stop.WithDefaults()))
	o.addIf(len(s.files) > 0, "files", s.files)
	o.addIf(s.tune != nil, "tune", s.tune)
	return o
}

// tunable spells out what can differ between the candidates of a run.
func (s runSpec) tunable() object {
	var o object
	o.addIf(len(s.options) > 0, "options", s.options)
	o.addIf(len(s.rank) > 0, "rank", s.rank)
	o.addIf(len(s.files) > 0, "files", s.files)
	return o
}

func stopObject(s solvers.Stop) object {
	var o object
	o.addIf(s.Tolerance != 0, "tolerance", s.Tolerance)
	o.addIf(s.MSE != 0, "mse", s.MSE)
	o.add("iterations", s.IterationLimit())
	o.addIf(s.Stagnation != 0, "stagnation", s.Stagnation)
	o.addIf(s.Validation != 0, "validation", s.Validation)
	o.addIf(s.Patience != 0, "patience", s.Patience)
	o.addIf(s.Time > 0, "time", s.Time.String())
	return o
}

// identity returns the name of the run on the data with this hash, in any trial.
func (s runSpec) identity(dataHash string) (string, error) {
	if s.start.IsModel() {
		// The model's contents count, which are among the files, and not its path.
		s.start = ""
	}
	text, err := s.object().MarshalJSON()
	return shortHash(append(text, dataHash...)), err
}

func shortHash(text []byte) string {
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:identityBytes])
}

// seeds depend on the problem and not on the solver, so that comparisons are paired. Points that differ only in
// what the solvers are told share their problems too.
func (c *Case) seeds(trial int) results.Seeds {
	data := random.Derive(c.Seed, c.Info.Hash+"/"+strconv.Itoa(trial))
	return results.Seeds{Data: data, Solver: random.Derive(data, "solver")}
}

// object is a JSON object whose members keep the order in which they were added.
type object []member

type member struct {
	name  string
	value any
}

func (o *object) add(name string, value any) { *o = append(*o, member{name, value}) }

func (o *object) addIf(given bool, name string, value any) {
	if given {
		o.add(name, value)
	}
}

// MarshalJSON writes the object without spaces.
func (o object) MarshalJSON() ([]byte, error) {
	text := []byte("{")
	for i, m := range o {
		value, err := json.Marshal(m.value)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			text = append(text, ',')
		}
		text = append(strconv.AppendQuote(text, m.name), ':')
		text = append(text, value...)
	}
	return append(text, '}'), nil
}
