package datasets

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strings"
)

// drawVersion changes whenever a seed comes to give another trial, so that stored runs are not taken for current.
const drawVersion = 1

// hash identifies the trials of a problem. Stored runs and their seeds depend on its every byte, so a new key adds to
// the text only where it is set.
func hash(d *dataset, spec Spec, p plan) string {
	text := fmt.Sprintf("%d %s %v %v %v {%d %d %v %t}\n",
		drawVersion, d.identity, d.shape, spec.Noise, spec.NoiseSigma, p.samples, p.tests, p.tile, p.gaussian)
	if spec.Outliers != 0 {
		text += fmt.Sprintln("outliers", spec.Outliers, spec.outlierSize())
	}
	if p.mask != nil {
		text += fmt.Sprintln("mask", p.mask.identity)
	}
	if spec.Peak != 0 {
		text += fmt.Sprintln("peak", spec.Peak)
	}
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}

// identity spells out the domain and the excluded box, for the hash.
func (g grid) identity() string {
	var domain, excluded []string
	for _, side := range g.domain {
		domain = append(domain, fmt.Sprintf("{%v %v}", side.low, side.high))
	}
	for _, side := range g.excluded {
		excluded = append(excluded, fmt.Sprintf("{%d %d}", side.first, side.end))
	}
	return "[" + strings.Join(domain, " ") + "] [" + strings.Join(excluded, " ") + "]"
}
