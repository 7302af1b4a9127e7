package cli

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/lacuna-tc/lacuna/internal/text/escape"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/results"
)

func exportCommand() *cobra.Command {
	var format string
	cmd := &cobra.Command{
		Use:   "export [DIR]",
		Short: "Print the records, one a line",
		Long: "Export prints the finished runs of each experiment as it was last run. JSON lines hold whole records;\n" +
			"CSV has a column for each swept key, and no traces. DIR is an output folder (default out), or one experiment's.",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if formats := []string{"jsonl", "csv"}; !slices.Contains(formats, format) {
				return strict.Unknown("format", format, formats)
			}
			_, folders, err := findFolders(args)
			if err != nil {
				return err
			}
			stores, err := openForExport(folders, cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			return whileRunning(export(cmd.OutOrStdout(), stores, format))
		},
	}
	cmd.Flags().StringVar(&format, "format", "jsonl", "jsonl or csv")
	return cmd
}

// openForExport opens the experiments, and tells of records that an export will lack.
func openForExport(folders []string, stderr io.Writer) (stores []*results.Store, err error) {
	stores = make([]*results.Store, len(folders))
	for i, folder := range folders {
		if stores[i], err = results.Open(folder); err != nil {
			return nil, err
		}
		name, p := stores[i].Manifest.Name, stores[i].Progress()
		if p.Pending > 0 {
			p.Warnings = append(p.Warnings, fmt.Sprintf("It is incomplete: %d of %d runs are pending.", p.Pending, p.Planned))
		}
		if p.Others > 0 {
			fmt.Fprintf(stderr, "%s: %s\n", name, describeOthers(p.Others))
		}
		for _, warning := range p.Warnings {
			fmt.Fprintln(stderr, escape.Line(name+": warning: "+warning))
		}
	}
	return stores, nil
}

func export(stdout io.Writer, stores []*results.Store, format string) error {
	w := bufio.NewWriterSize(stdout, 1<<16)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	write := func(r *results.Record) error { return encoder.Encode(r) }
	if format == "csv" {
		var err error
		if write, err = startCSV(w, stores); err != nil {
			return err
		}
	}
	for _, stored := range stores {
		for record, err := range stored.Records() {
			if err == nil {
				err = write(&record)
			}
			if err != nil {
				return err
			}
		}
	}
	return w.Flush()
}

// csvColumns come after the experiment and its swept keys.
var csvColumns = []struct {
	name string
	cell func(*results.Record) string
}{
	{"trial", func(r *results.Record) string { return strconv.Itoa(r.Trial) }},
	{"solver", func(r *results.Record) string { return r.Solver }},
	{"label", func(r *results.Record) string { return escape.CSV(r.Label) }},
	{"status", func(r *results.Record) string { return string(r.Status) }},
	{"reason", func(r *results.Record) string { return escape.CSV(escape.Line(r.Reason)) }},
	{"shape", func(r *results.Record) string { return csvList(r.Shape) }},
	{"samples", func(r *results.Record) string { return strconv.Itoa(r.Samples) }},
	{"rank", func(r *results.Record) string { return csvList(r.Rank) }},
	{"iterations", func(r *results.Record) string { return strconv.Itoa(r.Iterations) }},
	{"seconds", func(r *results.Record) string { return csvNumber(r.Seconds) }},
	{"residual", func(r *results.Record) string { return csvNumber(r.Residual) }},
	{"test_error", func(r *results.Record) string { return csvNumber(r.TestError) }},
	{"nrmse", func(r *results.Record) string { return csvNumber(r.NRMSE) }},
	{"peak_memory", func(r *results.Record) string { return strconv.FormatInt(r.PeakMemory, 10) }},
	{"threads", func(r *results.Record) string { return strconv.Itoa(r.Threads) }},
	{"shared_cores", func(r *results.Record) string { return strconv.FormatBool(r.SharedCores) }},
	{"version", func(r *results.Record) string { return r.Version }},
	{"family", func(r *results.Record) string { return r.Family }},
	{"rmse", func(r *results.Record) string { return csvNumber(r.RMSE) }},
	{"mae", func(r *results.Record) string { return csvNumber(r.MAE) }},
	{"mape", func(r *results.Record) string { return csvNumber(r.MAPE) }},
	{"psnr", func(r *results.Record) string { return csvNumber(r.PSNR) }},
	{"ssim", func(r *results.Record) string { return csvNumber(r.SSIM) }},
	{"chosen", csvChosen},
}

// startCSV writes the header, and returns what writes a row.
func startCSV(w io.Writer, stores []*results.Store) (func(*results.Record) error, error) {
	var keys []string
	header := []string{"experiment"}
	for _, stored := range stores {
		for _, axis := range stored.Manifest.Sweep {
			if !slices.Contains(keys, axis.Key) {
				keys, header = append(keys, axis.Key), append(header, escape.CSV(axis.Key))
			}
		}
	}
	for _, column := range csvColumns {
		if clash := slices.Index(header[1:], column.name); clash >= 0 {
			header[1+clash] = "point." + column.name
		}
		header = append(header, column.name)
	}
	table := csv.NewWriter(w)
	writeRow := func(row []string) error { return table.WriteAll([][]string{row}) }
	return func(r *results.Record) error {
		row := []string{escape.CSV(r.Experiment)}
		for _, key := range keys {
			row = append(row, escape.CSV(r.Point[key].String()))
		}
		for _, column := range csvColumns {
			row = append(row, column.cell(r))
		}
		return writeRow(row)
	}, writeRow(header)
}

func csvChosen(r *results.Record) string {
	if r.Tuning == nil {
		return ""
	}
	text, _ := json.Marshal(r.Tuning.Chosen) // Its values were read as JSON.
	return string(text)
}

func csvNumber(n results.Number) string {
	if !n.Exists() {
		return ""
	}
	return strconv.FormatFloat(float64(n), 'g', -1, 64)
}

func csvList(numbers []int) string {
	if numbers == nil {
		return ""
	}
	text, _ := json.Marshal(numbers)
	return results.Value(text).String()
}
