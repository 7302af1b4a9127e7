package cli

import (
	"fmt"
	"io"
	"reflect"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/lacuna-tc/lacuna/configs"
	"github.com/lacuna-tc/lacuna/internal/text/help"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

func listCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list [solvers | experiments | NAME]",
		Short: "Show the solvers with their options and sources, and the built-in experiments",
		Long: "List shows the solvers and the built-in experiments. Given a solver's name it shows that one, and given an\n" +
			"experiment's it prints the config, which is a good start for one's own.",
		Example: "  lacuna list geomcg\n  lacuna list examples/synthetic > mine.yaml",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			w := cmd.OutOrStdout()
			switch word := append(args, "")[0]; word {
			case "":
				listSolvers(w)
				return listExperiments(w, configs.Names())
			case "solvers":
				listSolvers(w)
				return nil
			case "experiments":
				return listExperiments(w, configs.Names())
			default:
				return listOne(w, word)
			}
		},
	}
}

func listOne(w io.Writer, word string) error {
	if entry, ok := builtin.Find(word); ok {
		listSolver(w, entry)
		return nil
	}
	if text, err := configs.Text(word); err == nil {
		_, err = w.Write(text)
		return err
	}
	names, err := configs.Find(word)
	if err != nil {
		known := append([]string{"solvers", "experiments"}, configs.Names()...)
		for _, entry := range builtin.All() {
			known = append(known, entry.Name)
		}
		return strict.Unknown("solver or experiment", word, known)
	}
	return listExperiments(w, names)
}

func listSolvers(w io.Writer) {
	fmt.Fprint(w, "Solvers. In a config, each also takes label, rank, start, stop and tune.\n\n")
	entries := builtin.All()
	if external, ok := builtin.Find("external"); ok {
		entries = append(entries, external)
	}
	for _, entry := range entries {
		listSolver(w, entry)
		fmt.Fprintln(w)
	}
}

func listSolver(w io.Writer, entry builtin.Entry) {
	fmt.Fprintf(w, "%s: %s\n", entry.Name, entry.Summary)
	for _, fact := range [][2]string{{"source", entry.Source}, {"reconstruction", entry.Reconstruction}, {"cost", entry.Cost}, {"choose it", entry.When}} {
		if fact[1] != "" {
			fmt.Fprintf(w, "  %s: %s\n", fact[0], fact[1])
		}
	}
	options, width := strict.Fields(reflect.TypeOf(entry.New()).Elem()), 0
	for _, option := range options {
		width = max(width, len(option.Key))
	}
	if len(options) > 0 {
		fmt.Fprintln(w, "  options:")
	}
	for _, option := range options {
		fmt.Fprintf(w, "    %-*s  %s\n", width, option.Key, help.Option(entry.Name, option.Key))
	}
}

func listExperiments(stdout io.Writer, names []string) error {
	fmt.Fprint(stdout, "Experiments. `lacuna reproduce NAME` runs one or a group, and `lacuna list NAME` prints its config.\n\n")
	w := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', 0)
	for _, name := range names {
		text, err := configs.Text(name)
		if err != nil {
			return err
		}
		root, err := strict.Parse(string(text))
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		title := ""
		if node := strict.Get(root, "title"); node != nil {
			title = strings.TrimSpace(node.Value)
		}
		fmt.Fprintf(w, "  %s\t%s\n", name, title)
	}
	return w.Flush()
}
