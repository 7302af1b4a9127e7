package machine

import (
	"bytes"
	"runtime"
	"runtime/debug"
	"testing"
	"testing/fstest"
)

func TestContainerLimits(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"no container": {nil, 1 << 30},
		"v2, no limit": {map[string]string{"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"}, 1 << 30},
		"v2, limit on an ancestor": {map[string]string{
			"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/step/memory.max": "max\n", "sys/fs/cgroup/job/memory.max": "5000\n",
		}, 5000},
		"v1, mounted at the container's group": {map[string]string{
			"proc/self/cgroup": "5:cpu:/a\n4:memory:/docker/abc\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "7000\n",
		}, 7000},
		"v1, no limit": {map[string]string{
			"proc/self/cgroup": "4:memory:/\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
		}, 1 << 30},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal:        1048576 kB\n")}}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := limitedMemory(root); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestPeakMemoryIsReset(t *testing.T) {
	const size = 64 << 20
	runtime.KeepAlive(bytes.Repeat([]byte{1}, size))
	debug.FreeOSMemory()
	before := PeakMemory()
	ResetPeakMemory()
	if after := PeakMemory(); before < size || after > before-size/2 {
		t.Errorf("the peak was %d with %d bytes in use, and %d after a reset", before, size, after)
	}
}
