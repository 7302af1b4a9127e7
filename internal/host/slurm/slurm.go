package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// complaint is what a command of Slurm said when it failed.
type complaint string

func (c complaint) Error() string { return string(c) }

func run(ctx context.Context, input, name string, arguments ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, arguments...)
	cmd.Stdin = strings.NewReader(input)
	// These would change what squeue shows, or give every task the number of the one that submits. Only sbatch may
	// choose a cluster by the environment: the other commands are told where the job went.
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SQUEUE_") || strings.HasPrefix(entry, "SLURM_ARRAY_") ||
			strings.HasPrefix(entry, "SLURM_CLUSTERS=") && name != "sbatch"
	})
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() && len(exit.Stderr) > 0 {
		return "", complaint(strings.ReplaceAll(string(bytes.TrimSpace(exit.Stderr)), "\n", "; "))
	} else if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return string(out), nil
}

// on returns the arguments that turn a command to a cluster. The empty name is that of this machine's cluster.
func on(cluster string, arguments ...string) []string {
	if cluster == "" {
		return arguments
	}
	return append([]string{"--clusters=" + cluster}, arguments...)
}

// settings are a cluster's, as scontrol prints them. They are empty at the sites that withhold scontrol.
type settings string

func readSettings(ctx context.Context, cluster string) settings {
	text, _ := run(ctx, "", "scontrol", on(cluster, "show", "config")...)
	return settings(text)
}

func (s settings) value(key string) string {
	for line := range strings.Lines(string(s)) {
		if name, value, _ := strings.Cut(line, "="); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// defaultArrayLimit is Slurm's own default for MaxArraySize.
const defaultArrayLimit = 1001

var arrayLimits = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

// ArrayLimit returns the most tasks that an array may have on every cluster that these options may send it to.
func (o Options) ArrayLimit(ctx context.Context) int {
	var limits []int
	for cluster := range strings.SplitSeq(o.Clusters(), ",") {
		for _, match := range arrayLimits.FindAllStringSubmatch(string(readSettings(ctx, cluster)), -1) {
			if limit, err := strconv.Atoi(match[1]); err == nil {
				limits = append(limits, limit)
			}
		}
	}
	if limits == nil {
		return defaultArrayLimit
	}
	return slices.Min(limits)
}
