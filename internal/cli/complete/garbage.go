package complete

import (
	"os"
	"runtime/debug"

	"github.com/lacuna-tc/lacuna/tensor"
)

// From so many values on, garbage may be only this percentage of the memory in use, where Go allows 100. That memory
// is a few arrays without pointers, so collecting often costs next to nothing.
const manyValues, garbagePercent = 1 << 22, 10

// collectSooner keeps the peak memory of a command on large data near what it needs, unless the user has set GOGC.
func (j *Job) collectSooner() {
	if len(j.data.Values()) >= manyValues && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(garbagePercent)
	}
}

// releaseArray lets go of the values of an input array. The samples have those that are observed, and the outputs
// need only its shape and what its file says about it.
func (j *Job) releaseArray() {
	if j.data.Dense != nil {
		j.data = j.data.WithDense(&tensor.Dense{Shape: j.data.Shape()})
	}
}
