package machine

import (
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"
)

var root = os.DirFS("/")

func totalMemory() int64 { return limitedMemory(root) }

func availableMemory() int64 { return kilobytes(root, "proc/meminfo", "MemAvailable") }

func processorName() string { return field(root, "proc/cpuinfo", "model name") }

// PeakMemory returns the most bytes that this process has held since ResetPeakMemory, or 0 if that is unknown.
// Only Linux can reset the figure; elsewhere it covers the life of the process.
func PeakMemory() int64 { return kilobytes(root, "proc/self/status", "VmHWM") }

// ResetPeakMemory starts a new measurement from what the process holds now.
func ResetPeakMemory() { _ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) }

// limitedMemory returns the least of the machine's memory and the limits of this process's control groups and
// their ancestors, under cgroup v1 or v2.
func limitedMemory(root fs.FS) int64 {
	least := kilobytes(root, "proc/meminfo", "MemTotal")
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(parts) < 3 {
			continue
		}
		mount, file := "sys/fs/cgroup", "memory.max"
		if strings.Contains(parts[1], "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if parts[1] != "" {
			continue
		}
		for group := path.Join("/", parts[2]); ; group = path.Dir(group) {
			text, _ := fs.ReadFile(root, path.Join(mount, group, file))
			if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil && limit > 0 {
				least = min(least, limit)
			}
			if group == "/" {
				break
			}
		}
	}
	return least
}

// field returns the value in the first line of the form "name: value".
func field(root fs.FS, file, name string) string {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func kilobytes(root fs.FS, file, name string) int64 {
	n, _ := strconv.ParseInt(strings.TrimSuffix(field(root, file, name), " kB"), 10, 64)
	return n << 10
}
