// Package random derives independent, repeatable streams of random numbers from one seed.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"math/rand/v2"
)

// Derive returns a seed that depends on the given one and on the purpose alone.
func Derive(seed uint64, purpose string) uint64 {
	sum := sha256.Sum256(append(binary.LittleEndian.AppendUint64(nil, seed), purpose...))
	return binary.LittleEndian.Uint64(sum[:])
}

// Stream returns the generator for one purpose. Streams for different purposes are unrelated, so that a start
// never repeats the draw that made the data.
func Stream(seed uint64, purpose string) *rand.Rand {
	return rand.New(rand.NewPCG(seed, Derive(seed, purpose)))
}
