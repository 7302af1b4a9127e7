package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lacuna-tc/lacuna/configs"
	"github.com/lacuna-tc/lacuna/experiments"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/text/escape"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

// runFlags are those of run and reproduce.
type runFlags struct {
	options      experiments.Options
	runner       experiments.Runner
	backend      string
	dryRun       bool
	failOnDiffer bool
}

// slurmFlags stand for the keys of the same names under slurm in a config.
var slurmFlags = [][2]string{
	{"partition", "the partition"},
	{"account", "the account to charge"},
	{"time", "the time limit of a task, such as 2h"},
	{"memory", "the memory of a task, such as 8G"},
	{"cpus", "the processors of a task"},
	{"batch", "the number of runs in a task"},
}

func (f *runFlags) register(flags *pflag.FlagSet) {
	flags.SortFlags = false
	flags.StringArrayVar(&f.options.Set, "set", nil, "override a key of the config, as `KEY=VALUE`; may be repeated")
	flags.StringSliceVar(&f.options.Solvers, "solvers", nil, "run only these solvers, by name or label: `A,B`")
	flags.StringVar(&f.runner.Out, "out", "out", "the `folder` for index.html and each experiment")
	flags.StringVar(&f.options.Data, "data", "", "a `folder` to search first for named datasets")
	flags.IntVar(&f.runner.Jobs, "jobs", 0, "runs at a time (default: the cores over the threads)")
	flags.IntVar(&f.runner.Threads, "threads", 0, "threads for each solver (default: the cores over the jobs)")
	flags.BoolVar(&f.dryRun, "dry-run", false, "check the config and say what would be run")
	flags.BoolVar(&f.runner.RetryFailed, "retry-failed", false, "do the runs again that failed or timed out")
	flags.BoolVar(&f.runner.RerunOutdated, "rerun-outdated", false, "do the runs again that another version made")
	flags.BoolVar(&f.runner.Rerun, "rerun", false, "do every run again; with --solvers, those of these solvers")
	registerFailOnDiffer(flags, &f.failOnDiffer)
	flags.StringVar(&f.backend, "backend", "local", "where the runs are done: local or slurm")
	flags.BoolVar(&f.runner.Detach, "detach", false, "slurm: submit the runs and return; the same command collects them")
	for _, flag := range slurmFlags {
		flags.String(flag[0], "", "slurm: "+flag[1])
	}
}

func registerFailOnDiffer(flags *pflag.FlagSet, value *bool) {
	flags.BoolVar(value, "fail-on-differs", false, "exit with status 1 if a claim is tested and differs")
}

// The limits of --jobs and --threads only catch slips.
const mostJobs = 4096

func (f *runFlags) check(flags *pflag.FlagSet) error {
	f.runner.Worker, f.options.Slurm = []string{workerName}, f.backend == "slurm"
	for _, flag := range slurmFlags {
		if given := flags.Lookup(flag[0]); given.Changed && !f.options.Slurm {
			return fmt.Errorf("--%s is for --backend slurm", flag[0])
		} else if given.Changed {
			f.options.Set = append(f.options.Set, "slurm."+flag[0]+"="+strconv.Quote(given.Value.String()))
		}
	}
	switch {
	case f.backend != "local" && f.backend != "slurm":
		return strict.Unknown("backend", f.backend, []string{"local", "slurm"})
	case f.runner.Detach && !f.options.Slurm:
		return errors.New("--detach is for --backend slurm")
	case f.runner.Jobs < 0 || f.runner.Threads < 0 || max(f.runner.Jobs, f.runner.Threads) > mostJobs:
		return fmt.Errorf("--jobs and --threads must lie between 1 and %d", mostJobs)
	case f.runner.Out == "":
		return errors.New("--out needs a folder")
	}
	if info, err := os.Stat(f.options.Data); f.options.Data != "" && (err != nil || !info.IsDir()) {
		return fmt.Errorf("--data %s: there is no such folder", f.options.Data)
	}
	if _, err := exec.LookPath("sbatch"); err != nil && f.options.Slurm && !f.dryRun {
		return errors.New("sbatch is not on the PATH: use --backend slurm on a machine that can submit jobs")
	}
	return nil
}

// optionsFor adds the command that makes one experiment again. It has the flags that decide results.
func (f *runFlags) optionsFor(words ...string) experiments.Options {
	options := f.options
	words = append([]string{"lacuna"}, words...)
	if options.Scale != "" {
		words = append(words, "--scale", options.Scale)
	}
	for _, setting := range options.Set {
		if !strings.HasPrefix(setting, "slurm.") {
			words = append(words, "--set", setting)
		}
	}
	if len(options.Solvers) > 0 {
		words = append(words, "--solvers", strings.Join(options.Solvers, ","))
	}
	if options.Data != "" {
		words = append(words, "--data", options.Data)
	}
	options.Command = escape.Shell(words...)
	return options
}

func runCommand() *cobra.Command {
	var f runFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "run CONFIG...",
		Short: "Run the experiments in config files",
		Long: "Run does the runs that the output folder lacks, prints the tables, and writes the figures and index.html.\n" +
			"If it is interrupted, the same command goes on from where it stopped.\n" +
			"The config - is read from standard input, and paths in it are relative to the working folder.\n" +
			"A config with an external solver runs that solver's command.",
		Example: "  lacuna run mine.yaml\n  lacuna run mine.yaml --set trials=10 --set sampling.fraction=5% --solvers precon-cg,adm",
		RunE: func(cmd *cobra.Command, paths []string) error {
			if len(paths) == 0 {
				return errors.New("run needs a config file; `lacuna list examples/synthetic` prints one to start from")
			}
			if err := f.check(cmd.Flags()); err != nil {
				return err
			}
			var plans []*experiments.Plan
			for _, path := range paths {
				plan, err := loadPlan(path, cmd.InOrStdin(), f.optionsFor("run", path))
				if err != nil {
					return err
				}
				name := plan.Manifest().Name
				if twin := slices.IndexFunc(plans, func(p *experiments.Plan) bool { return strings.EqualFold(p.Manifest().Name, name) }); twin >= 0 {
					return fmt.Errorf("%s and %s both have the name %q, and so the same folder: rename one", paths[twin], path, name)
				}
				plans = append(plans, plan)
			}
			if asJSON && !f.dryRun {
				return f.runForRecords(cmd, plans)
			}
			return f.runAll(cmd, plans)
		},
	}
	cmd.Flags().StringVar(&f.options.Scale, "scale", "", "the `name` of one of the config's scales")
	f.register(cmd.Flags())
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the records, as export does, in place of the tables")
	return cmd
}

// mostFromInput is how many bytes of a config are read from standard input.
const mostFromInput = 16 << 20

// loadPlan plans the config in a file, or in standard input if the path is "-".
func loadPlan(path string, stdin io.Reader, options experiments.Options) (*experiments.Plan, error) {
	if path == "-" {
		text, err := io.ReadAll(io.LimitReader(stdin, mostFromInput+1))
		if err == nil && len(text) > mostFromInput {
			err = errors.New("standard input is too long for a config")
		}
		if err != nil {
			return nil, err
		}
		return experiments.Parse(text, options)
	}
	plan, err := experiments.Load(path, options)
	if _, missing := os.Stat(path); missing != nil {
		if _, unknown := configs.Find(path); unknown == nil {
			err = fmt.Errorf("%w; the built-in experiment is run by `lacuna reproduce %s`", err, path)
		}
	}
	return plan, err
}

// runForRecords does the runs, and prints the records of these experiments, even if some runs failed.
func (f *runFlags) runForRecords(cmd *cobra.Command, plans []*experiments.Plan) error {
	folders := make([]string, len(plans))
	for i, plan := range plans {
		folders[i] = f.runner.Folder(plan)
	}
	stdout := cmd.OutOrStdout()
	cmd.SetOut(io.Discard)
	fault := f.runAll(cmd, plans)
	stores, err := openForExport(folders, cmd.ErrOrStderr())
	if err != nil {
		return cmp.Or(fault, whileRunning(err))
	}
	unfinished := slices.ContainsFunc(stores, func(s *results.Store) bool { return s.Progress().Pending > 0 })
	anyFailed := slices.ContainsFunc(stores, func(s *results.Store) bool { return s.Progress().Ended[solvers.Failed] > 0 })
	if fault != nil && (unfinished || !anyFailed) {
		return fault
	}
	return errors.Join(fault, whileRunning(export(stdout, stores, "jsonl")))
}

func reproduceCommand() *cobra.Command {
	f := runFlags{options: experiments.Options{ScaleOptional: true}}
	cmd := &cobra.Command{
		Use:     "reproduce [NAME...]",
		Short:   "Run the built-in experiments: the papers' figures and tables, and examples",
		Long:    "Reproduce runs built-in experiments, by name or by group, or all of them. `lacuna list` shows the names.",
		Example: "  lacuna reproduce\n  lacuna reproduce kasai kressner/fig4 --scale paper",
		RunE: func(cmd *cobra.Command, words []string) error {
			if scales := []string{"quick", "abridged", "paper"}; !slices.Contains(scales, f.options.Scale) {
				return strict.Unknown("scale", f.options.Scale, scales)
			}
			names, err := builtinNames(words)
			if err := errors.Join(err, f.check(cmd.Flags())); err != nil {
				return err
			}
			plans := make([]*experiments.Plan, len(names))
			for i, name := range names {
				text, err := configs.Text(name)
				if err == nil {
					plans[i], err = experiments.Parse(text, f.optionsFor("reproduce", name))
				}
				if err != nil {
					return fmt.Errorf("%s: %w", name, err)
				}
			}
			return f.runAll(cmd, plans)
		},
	}
	cmd.Flags().StringVar(&f.options.Scale, "scale", "quick", "quick; paper for the printed sizes, which take hours; or abridged for those with fewer of the costliest runs")
	f.register(cmd.Flags())
	return cmd
}

// builtinNames returns the experiments that the words stand for, each once. No words stand for all.
func builtinNames(words []string) ([]string, error) {
	if len(words) == 0 {
		return slices.SortedFunc(slices.Values(configs.Names()), analysis.CompareNames), nil
	}
	var names []string
	for _, word := range words {
		found, err := configs.Find(word)
		if err != nil {
			return nil, err
		}
		names = append(names, slices.DeleteFunc(found, func(name string) bool { return slices.Contains(names, name) })...)
	}
	return names, nil
}
