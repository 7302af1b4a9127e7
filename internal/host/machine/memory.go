// Package machine tells what the program is running on.
package machine

import "sync"

// assumedMemory stands in where the system does not tell.
const assumedMemory = 8 << 30

var memory = sync.OnceValue(func() int64 {
	if bytes := totalMemory(); bytes > 0 {
		return bytes
	}
	return assumedMemory
})

// Memory returns the bytes that this process may use: the machine's, or its container's if that is less.
func Memory() int64 { return memory() }

// FreeMemory returns the part of Memory that other programs leave at present.
func FreeMemory() int64 {
	if free := availableMemory(); free > 0 {
		return min(free, Memory())
	}
	return Memory()
}
