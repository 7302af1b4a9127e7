// Package slurm submits job arrays and reads the queue, through the cluster's own commands.
package slurm

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Options is what to ask of the cluster. Whatever is not set is left to the cluster's defaults.
type Options struct {
	Partition string   `yaml:"partition" doc:"the partition (default: the cluster's)"`
	Account   string   `yaml:"account" doc:"the account to charge (default: the user's)"`
	Time      string   `yaml:"time" doc:"the limit for a task, as 2h30m or as Slurm writes it; 0 is no limit (default: the partition's)"`
	Memory    string   `yaml:"memory" doc:"memory for a task, such as 8G; 0 is all of a node's (default: the cluster's)"`
	CPUs      int      `yaml:"cpus" doc:"processors for a task (default: the solvers' threads, or 1)"`
	Batch     int      `yaml:"batch" doc:"runs in a task (default: the square root of the number of missing runs)"`
	Parallel  int      `yaml:"parallel" doc:"the most tasks of an array that run at once (default: no limit)"`
	Options   []string `yaml:"options" doc:"more arguments for sbatch, such as --qos=long"`
}

var (
	slurmTime      = regexp.MustCompile(`(?i)^((\d+-)?\d+(:\d+){0,2}|unlimited|infinite|-1)$`)
	memorySize     = regexp.MustCompile(`(?i)^(\d+(?:\.\d+)?) ?(?:([KMGT])(?:i?B)?)?$`)
	wholeMemory    = regexp.MustCompile(`(?i)^0+[KMGT]?$`)
	clustersOption = regexp.MustCompile(`^(?:-M|--clusters?=)\s*(\S+)$`)
)

// Validate names an option that sbatch would refuse.
func (o Options) Validate() error {
	if _, err := o.timeLimit(); err != nil {
		return err
	}
	if o.Memory != "" && !wholeMemory.MatchString(o.Memory) && o.Bytes() < 1<<20 {
		return fmt.Errorf("memory is %q, but must be a size such as 500M or 8G", o.Memory)
	}
	if o.CPUs < 0 || o.Batch < 0 || o.Parallel < 0 {
		return errors.New("cpus, batch and parallel must be positive")
	}
	for _, option := range o.Options {
		if !strings.HasPrefix(option, "-") {
			return fmt.Errorf("options has %q, but each must be one argument of sbatch, such as --qos=long", option)
		}
	}
	return nil
}

func (o Options) timeLimit() (string, error) {
	if o.Time == "" || slurmTime.MatchString(o.Time) {
		return o.Time, nil
	}
	limit, err := time.ParseDuration(o.Time)
	if err != nil || limit < 0 {
		return "", fmt.Errorf("time is %q, but must be a length such as 2h30m, 02:30:00 or 1-12", o.Time)
	}
	return strconv.Itoa(int((limit + time.Minute - 1) / time.Minute)), nil
}

// Bytes returns the memory of a task, or 0 if it has no limit of ours. As in Slurm, a bare number is megabytes.
func (o Options) Bytes() int64 {
	parts := memorySize.FindStringSubmatch(o.Memory)
	if parts == nil {
		return 0
	}
	size, _ := strconv.ParseFloat(parts[1], 64)
	unit := strings.Index("KMGT", strings.ToUpper(parts[2] + "M")[:1])
	return int64(min(size*float64(int64(1)<<(10*unit+10)), 1<<62))
}

// Clusters returns those that sbatch will choose from, with commas between, or nothing for that of this machine.
// As in sbatch, the last option wins, and any option wins over the environment.
func (o Options) Clusters() string {
	clusters := cmp.Or(os.Getenv("SLURM_CLUSTERS"), os.Getenv("SBATCH_CLUSTERS"))
	for _, option := range o.Options {
		if match := clustersOption.FindStringSubmatch(option); match != nil {
			clusters = match[1]
		}
	}
	return clusters
}

func (o Options) arguments() []string {
	var arguments []string
	add := func(flag, value string) {
		if value != "" {
			arguments = append(arguments, flag+"="+value)
		}
	}
	limit, _ := o.timeLimit()
	add("--partition", o.Partition)
	add("--account", o.Account)
	add("--time", limit)
	if o.Memory != "" {
		add("--mem", strconv.FormatInt(o.Bytes()>>20, 10))
	}
	if o.CPUs > 0 {
		add("--cpus-per-task", strconv.Itoa(o.CPUs))
	}
	return append(arguments, o.Options...)
}
