package store

import (
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"strconv"

	"github.com/lacuna-tc/lacuna/solvers"
)

// ID is the identity of a run.
type ID struct {
	// Setup is a hash of all that decides the result, but for the trial.
	Setup string `json:"setup"`
	Trial int    `json:"trial"`
}

// Head is what resuming needs to know of a record, so that it need not decode the rest.
type Head struct {
	ID
	// Attempt counts from 0. Of several records of one run, the last attempt holds.
	Attempt int            `json:"attempt,omitempty"`
	Status  solvers.Status `json:"status"`
	Version string         `json:"version"`
	// Wall is the seconds that the run took, with making the problem and scoring.
	Wall float64 `json:"wall"`
	// Extras names the pictures and the like that the run was asked for.
	Extras []string `json:"extras,omitempty"`
}

// A line is JSON: {"crc32":"…","head":{…},"record":{…}}. The checksum covers all that follows it. Since quotes
// within strings are escaped, neither mark can occur by chance.
const (
	lineMark   = `{"crc32":"`
	headMark   = `","head":`
	recordMark = `,"record":`
	sumDigits  = 8
)

func encodeLine(head Head, record []byte) ([]byte, error) {
	text, err := json.Marshal(head)
	if err != nil {
		return nil, err
	}
	body := fmt.Appendf(nil, "%s%s%s%s}", headMark, text, recordMark, record)
	return fmt.Appendf(nil, "%s%0*x%s\n", lineMark, sumDigits, crc32.ChecksumIEEE(body), body), nil
}

// splitLine returns the two parts of a line without its ending, if it is sound.
func splitLine(line []byte) (head, record []byte, ok bool) {
	line, ok = bytes.CutPrefix(line, []byte(lineMark))
	if !ok || len(line) < sumDigits {
		return nil, nil, false
	}
	body := line[sumDigits:]
	if sum, err := strconv.ParseUint(string(line[:sumDigits]), 16, 32); err != nil || uint32(sum) != crc32.ChecksumIEEE(body) {
		return nil, nil, false
	}
	head, record, ok = bytes.Cut(bytes.TrimPrefix(body, []byte(headMark)), []byte(recordMark))
	return head, bytes.TrimSuffix(record, []byte("}")), ok
}
