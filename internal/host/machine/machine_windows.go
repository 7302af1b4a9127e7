package machine

import (
	"unsafe"

	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/registry"
)

var kernel32 = windows.NewLazySystemDLL("kernel32.dll")

// memoryStatus is MEMORYSTATUSEX.
type memoryStatus struct {
	length, _        uint32
	total, available uint64
	_                [5]uint64
}

func globalMemory() memoryStatus {
	status := memoryStatus{length: uint32(unsafe.Sizeof(memoryStatus{}))}
	_, _, _ = kernel32.NewProc("GlobalMemoryStatusEx").Call(uintptr(unsafe.Pointer(&status)))
	return status
}

func totalMemory() int64 { return int64(globalMemory().total) }

func availableMemory() int64 { return int64(globalMemory().available) }

func processorName() string {
	key, err := registry.OpenKey(registry.LOCAL_MACHINE, `HARDWARE\DESCRIPTION\System\CentralProcessor\0`, registry.QUERY_VALUE)
	if err != nil {
		return ""
	}
	defer key.Close()
	name, _, _ := key.GetStringValue("ProcessorNameString")
	return name
}

// PeakMemory returns the most bytes that this process has held, or 0 if that is unknown.
func PeakMemory() int64 {
	// PROCESS_MEMORY_COUNTERS.
	var counters struct {
		_, _           uint32
		peakWorkingSet uintptr
		_              [7]uintptr
	}
	_, _, _ = kernel32.NewProc("K32GetProcessMemoryInfo").Call(
		uintptr(windows.CurrentProcess()), uintptr(unsafe.Pointer(&counters)), unsafe.Sizeof(counters))
	return int64(counters.peakWorkingSet)
}

// ResetPeakMemory does nothing on this system.
func ResetPeakMemory() {}
