package machine

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
)

// Processor returns the processor's name.
func Processor() string { return processor() }

var processor = sync.OnceValue(func() string {
	return cmp.Or(strings.Join(strings.Fields(processorName()), " "), runtime.GOARCH)
})

// Version tells this program from any other build: it is the module's version, with a checksum of the executable
// if that version does not pin the source down.
func Version() string { return version() }

var version = sync.OnceValue(func() string {
	name := "devel"
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		if name = info.Main.Version; !strings.HasSuffix(name, "+dirty") {
			return name
		}
	}
	file, err := os.Open(Executable())
	if err != nil {
		return name
	}
	defer file.Close()
	sum := crc32.NewIEEE()
	if _, err := io.Copy(sum, file); err != nil {
		return name
	}
	return fmt.Sprintf("%s.%08x", name, sum.Sum32())
})

// Executable returns a path to the running program. On Linux it holds even after the file was replaced by a new build.
func Executable() string {
	const self = "/proc/self/exe"
	path, err := os.Executable()
	if err != nil {
		path = os.Args[0]
	}
	if running, err := os.Stat(self); err == nil {
		if onDisk, err := os.Stat(path); err != nil || !os.SameFile(running, onDisk) {
			return self
		}
	}
	return path
}
