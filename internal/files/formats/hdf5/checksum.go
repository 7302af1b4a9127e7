package hdf5

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"slices"
)

// checkSum tests the checksum of a structure of the newer layouts.
func checkSum(data, stored []byte, address uint64) error {
	if TestChecksums && lookup3(data) != binary.LittleEndian.Uint32(stored) {
		return damaged(fmt.Sprintf("the checksum of the structure at address %d is wrong", address))
	}
	return nil
}

// lookup3 is Bob Jenkins' hash of that name, with the seed 0. It adds 12 bytes at a time to a state of three words,
// and mixes them by rounds in which the words take turns.
func lookup3(data []byte) uint32 {
	start := 0xdeadbeef + uint32(len(data))
	state := [3]uint32{start, start, start}
	for len(data) > 0 {
		var block [12]byte
		data = data[copy(block[:], data):]
		for i := range state {
			state[i] += binary.LittleEndian.Uint32(block[4*i:])
		}
		if len(data) == 0 {
			for round, shift := range [...]int{14, 11, 25, 16, 4, 14, 24} {
				x, y := &state[(round+2)%3], state[(round+1)%3]
				*x = (*x ^ y) - bits.RotateLeft32(y, shift)
			}
			break
		}
		for round, shift := range [...]int{4, 6, 8, 16, 19, 4} {
			x, y, z := &state[round%3], state[(round+1)%3], &state[(round+2)%3]
			*x = (*x - *z) ^ bits.RotateLeft32(*z, shift)
			*z += y
		}
	}
	return state[2]
}

// checked tests and removes a Fletcher-32 sum.
func checked(data []byte) ([]byte, error) {
	wrong := errors.New("its checksum is wrong")
	if len(data) < 4 {
		return nil, wrong
	}
	data, stored := data[:len(data)-4], binary.LittleEndian.Uint32(data[len(data)-4:])
	const modulus = 0xffff
	var low, high uint32
	for pair := range slices.Chunk(data, 2) {
		word := uint32(pair[0]) << 8
		if len(pair) == 2 {
			word |= uint32(pair[1])
		}
		low = (low + word) % modulus
		high = (high + low) % modulus
	}
	if low != stored&modulus%modulus || high != stored>>16%modulus {
		return nil, wrong
	}
	return data, nil
}
