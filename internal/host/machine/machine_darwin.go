package machine

import "golang.org/x/sys/unix"

func totalMemory() int64 {
	bytes, _ := unix.SysctlUint64("hw.memsize")
	return int64(bytes)
}

func availableMemory() int64 { return 0 }

func processorName() string {
	name, _ := unix.Sysctl("machdep.cpu.brand_string")
	return name
}

// PeakMemory returns the most bytes that this process has held, or 0 if that is unknown.
func PeakMemory() int64 {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage)
	return usage.Maxrss
}

// ResetPeakMemory does nothing on this system.
func ResetPeakMemory() {}
