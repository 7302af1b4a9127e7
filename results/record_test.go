package results

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"testing"
)

func TestRecordsDecodeAsTheyWereWritten(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for length := range 14 {
		numbers := func() []Number {
			list := make([]Number, length)
			for i := range list {
				list[i] = []Number{Absent(), 0, Number(rng.NormFloat64()), Number(rng.Float64() * 1e-200)}[rng.IntN(4)]
			}
			return list
		}
		var decoded Record
		text, err := json.Marshal(Record{Reason: `,"trace":{"seconds":[1]}`, NRMSE: Absent(), Trace: Trace{numbers(), numbers(), numbers()}})
		err = errors.Join(err, decodeRecord(text, &decoded))
		if again, _ := json.Marshal(decoded); err != nil || string(again) != string(text) {
			t.Fatalf("%s\nbecame %s: %v", text, again, err)
		}
	}
}
