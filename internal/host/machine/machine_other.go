//go:build !linux && !darwin && !windows

package machine

func totalMemory() int64     { return 0 }
func availableMemory() int64 { return 0 }
func processorName() string  { return "" }

// PeakMemory returns 0: it is unknown on this system.
func PeakMemory() int64 { return 0 }

// ResetPeakMemory does nothing on this system.
func ResetPeakMemory() {}
