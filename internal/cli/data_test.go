package cli

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/pflag"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/tensor"
)

func TestDataScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/data",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"refuses": refuses, "array": writeArray, "halve": halve},
		Setup: func(env *testscript.Env) error {
			env.Setenv("REAL", os.Getenv("LACUNA_TEST_DATA")+"/real")
			env.Setenv("XDG_CACHE_HOME", env.WorkDir)
			return nil
		},
		Condition: func(name string) (bool, error) {
			return name == "real" && os.Getenv("LACUNA_TEST_DATA") != "", nil
		},
	})
}

// refuses runs lacuna, and expects status 2, no result and no stack trace.
func refuses(ts *testscript.TestScript, _ bool, args []string) {
	exit, _ := errors.AsType[*exec.ExitError](ts.Exec("lacuna", args...))
	if exit == nil || exit.ExitCode() != 2 || ts.ReadFile("stdout") != "" || strings.Contains(ts.ReadFile("stderr"), "goroutine") {
		ts.Fatalf("want a refusal, got %v", exit)
	}
}

// writeArray saves 4×5×6 arrays: `array FILE VALUE [OFFSET=VALUE…]`. The value "ramp" gives a tensor of rank 1.
// The files one-cube.npz and two-cubes.npz get a second array.
func writeArray(ts *testscript.TestScript, _ bool, args []string) {
	x := tensor.NewDense(4, 5, 6)
	number := func(text string) float64 {
		v, err := strconv.ParseFloat(text, 64)
		ts.Check(err)
		return v
	}
	for i := range x.Data {
		if x.Data[i] = float64(1+i/30) * float64(1+i/6%5) * math.Sqrt(float64(1+i%6)); args[1] != "ramp" {
			x.Data[i] = number(args[1])
		}
	}
	for _, change := range args[2:] {
		offset, value, _ := strings.Cut(change, "=")
		x.Data[int(number(offset))] = number(value)
	}
	switch path := ts.MkAbs(args[0]); args[0] {
	case "two-cubes.npz":
		ts.Check(formats.WriteArrays(path, formats.Array{Name: "a", Dense: x}, formats.Array{Name: "b", Dense: x}))
	case "one-cube.npz":
		ts.Check(formats.WriteArrays(path, formats.Array{Name: "bands", Dense: tensor.NewDense(6, 1)}, formats.Array{Name: "cube", Dense: x}))
	default:
		ts.Check(formats.Write(path, &formats.Data{Dense: x}))
	}
}

// halve cuts a file short, and with two more arguments first replaces a text in it.
func halve(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	if len(args) == 3 {
		text = strings.Replace(text, args[1], args[2], 1)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text[:len(text)/2]), 0o666))
}

func TestEveryFlagOfCompleteIsInTheManual(t *testing.T) {
	manual, err := os.ReadFile("../../docs/complete.md")
	if err != nil {
		t.Fatal(err)
	}
	words := strings.FieldsFunc(string(manual), func(r rune) bool { return r == ' ' || r == '`' })
	completeCommand().Flags().VisitAll(func(flag *pflag.Flag) {
		if !slices.Contains(words, "--"+flag.Name) {
			t.Errorf("docs/complete.md lacks --%s", flag.Name)
		}
	})
}
