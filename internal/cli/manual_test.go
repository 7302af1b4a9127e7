package cli

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/lacuna-tc/lacuna/datasets/formats"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/tensor"
)

const projectRoot = "../.."

var (
	fencedBlock  = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```")
	configName   = regexp.MustCompile(`^name: (\S+)`)
	shownCommand = regexp.MustCompile(`(?m)^(?:nohup )?(?:lacuna|go run \.) ([^#&\n]*)`)
	localLink    = regexp.MustCompile(`\]\(([^):#]+)(?:#[^)]*)?\)`)
)

func manualPages(t *testing.T) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(projectRoot, "docs", "*.md"))
	pages := map[string]string{}
	for _, path := range append(paths, filepath.Join(projectRoot, "README.md")) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	return pages
}

// TestManual runs the commands and configs that each page shows, in their order, in a folder of their own.
func TestManual(t *testing.T) {
	var scripts []string
	for path, page := range manualPages(t) {
		if script := scriptOf(page); script != "" {
			scripts = append(scripts, filepath.Join(t.TempDir(), filepath.Base(path)+".txtar"))
			if err := os.WriteFile(scripts[len(scripts)-1], []byte(script), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
	if len(scripts) < 5 {
		t.Fatalf("only %d pages seem to show a command or a config", len(scripts))
	}
	testscript.Run(t, testscript.Params{Files: scripts, Setup: func(env *testscript.Env) error {
		env.Setenv("XDG_CACHE_HOME", env.WorkDir)
		return writeUsersFiles(env.WorkDir)
	}})
}

func scriptOf(page string) string {
	var commands, files strings.Builder
	for _, block := range fencedBlock.FindAllStringSubmatch(page, -1) {
		if name := configName.FindStringSubmatch(block[2]); block[1] == "yaml" && name != nil {
			fmt.Fprintf(&files, "-- %s.yaml --\n%s", name[1], block[2])
			commands.WriteString(abridged("run "+name[1]+".yaml --out configs", block[2]))
		}
		for _, command := range shownCommand.FindAllStringSubmatch(block[2], -1) {
			commands.WriteString(abridged(command[1], ""))
		}
	}
	return commands.String() + files.String()
}

// abridged returns the script for a command. Experiments are planned at full size, and then run for one trial of one
// iteration. Those that need hours, a cluster or another language are only planned: each has a test of its own.
func abridged(command, config string) string {
	line, words := "exec lacuna "+command, strings.Fields(command)
	if words[0] != "run" && words[0] != "reproduce" || slices.Contains(words, "--dry-run") {
		return line + "\n"
	}
	planned := line + " --dry-run\n"
	if words[0] == "reproduce" || slices.Contains(words, "slurm") || strings.Contains(command+config, "external") ||
		strings.Count(config, "{from:") > 1 && os.Getenv("LACUNA_LONG_TESTS") == "" {
		return planned
	}
	return planned + line + " --set trials=1 --set stop.iterations=1\n"
}

// writeUsersFiles makes the files that the manual supposes a reader to have.
func writeUsersFiles(dir string) error {
	rng := random.Stream(1, "manual")
	scan := tensor.Full(tensor.RandomTucker([]int{10, 11, 12}, []int{2, 2, 2}, rng.Float64))
	for i := range scan.Data {
		if rng.Float64() < 0.4 {
			scan.Data[i] = math.NaN()
		}
	}
	for _, err := range []error{
		formats.Write(filepath.Join(dir, "scan.nii.gz"), &formats.Data{Dense: scan}),
		formats.Write(filepath.Join(dir, "ratings.tns"), &formats.Data{Entries: scan.Observed()}),
		os.WriteFile(filepath.Join(dir, "wanted.tns"), []byte("1 2 3\n4 5 6\n"), 0o666),
		os.Mkdir(filepath.Join(dir, "DIR"), 0o777),
		os.WriteFile(filepath.Join(dir, "mine.py"), nil, 0o666),
		os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join(projectRoot, "examples"))),
	} {
		if err != nil {
			return err
		}
	}
	return nil
}

func TestManualLinksLeadSomewhere(t *testing.T) {
	for path, page := range manualPages(t) {
		for _, link := range localLink.FindAllStringSubmatch(fencedBlock.ReplaceAllString(page, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("%s links to %s, which does not exist", filepath.Base(path), link[1])
			}
		}
	}
}
