package tabular

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/lacuna-tc/lacuna/internal/text/escape"
)

// WriteText writes the table for a terminal, with each spread under its median.
func (t Table) WriteText(w io.Writer) error {
	var header []string
	var alignment tw.Alignment
	for _, column := range t.Columns {
		column.Group = escape.Line(column.Group)
		header = append(header, column.heading(escape.Line(column.Name), "\n"))
		alignment = append(alignment, map[bool]tw.Align{false: tw.AlignLeft, true: tw.AlignRight}[column.Numeric()])
	}
	table := tablewriter.NewTable(w, tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithAlignment(alignment),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone), tablewriter.WithRowAutoWrap(tw.WrapNone))
	table.Header(header)
	notes := t.Notes
	for _, row := range t.Rows {
		texts := make([]string, len(row))
		for i, c := range row {
			texts[i] = wrap(escape.Line(c.Text+c.Marks), textColumnWidth)
			if c.Best {
				texts[i] = bestMark + " " + texts[i]
				notes = append(slices.Clip(t.Notes), bestMark+" The best.")
			}
			if c.Spread != "" {
				texts[i] += "\n(" + c.Spread + ")"
			}
		}
		if err := table.Append(texts); err != nil {
			return err
		}
	}
	if err := table.Render(); err != nil {
		return err
	}
	for _, note := range notes {
		if _, err := fmt.Fprintln(w, escape.Line(note)); err != nil {
			return err
		}
	}
	return nil
}

const (
	textColumnWidth = 32
	// bestMark takes the place of bold type, which a pipe or a log would not keep.
	bestMark = "»"
)

// wrap breaks text at spaces into lines of about the given width.
func wrap(text string, width int) string {
	runes := []rune(text)
	start, space := 0, -1
	for i, r := range runes {
		if r == ' ' {
			space = i
		}
		if i-start >= width && space > start {
			runes[space], start = '\n', space+1
		}
	}
	return string(runes)
}

// WriteMarkdown writes the table in GitHub's Markdown.
func (t Table) WriteMarkdown(w io.Writer) error {
	var text, rule strings.Builder
	for _, column := range t.Columns {
		fmt.Fprintf(&text, "| %s ", escape.Markdown(column.heading(column.Name, ": ")))
		rule.WriteString(map[bool]string{false: "|---", true: "|--:"}[column.Numeric()])
	}
	fmt.Fprintf(&text, "|\n%s|\n", &rule)
	for _, row := range t.Rows {
		for _, c := range row {
			cell := escape.Markdown(c.String())
			if c.Best {
				value := escape.Markdown(c.Text)
				c.Text = ""
				cell = "**" + value + "**" + escape.Markdown(c.String())
			}
			fmt.Fprintf(&text, "| %s ", cell)
		}
		text.WriteString("|\n")
	}
	for _, note := range t.Notes {
		fmt.Fprintf(&text, "\n%s\n", escape.Markdown(note))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// WriteCSV writes the numbers in full. One that does not exist is an empty field.
func (t Table) WriteCSV(w io.Writer) error {
	var fields []string
	for _, column := range t.Columns {
		if !column.Numeric() {
			fields = append(fields, escape.CSV(column.heading(column.Name, ": ")))
		}
		for _, field := range column.Fields {
			fields = append(fields, escape.CSV(column.heading(field, ": ")))
		}
		if column.Ranked {
			fields = append(fields, escape.CSV(column.heading(column.Fields[0]+"_best", ": ")))
		}
	}
	records := [][]string{fields}
	for _, row := range t.Rows {
		fields = nil
		for i, c := range row {
			if !t.Columns[i].Numeric() {
				fields = append(fields, escape.CSV(c.Text))
			}
			for _, x := range c.Numbers {
				if math.IsNaN(x) {
					fields = append(fields, "")
				} else {
					fields = append(fields, strings.TrimPrefix(strconv.FormatFloat(x, 'g', -1, 64), "+"))
				}
			}
			if t.Columns[i].Ranked {
				fields = append(fields, strconv.FormatBool(c.Best))
			}
		}
		records = append(records, fields)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// The table is measured, so that it can shrink to the line and its notes can have its width.
const (
	latexOpening = `% Needs \usepackage{booktabs}. With \usepackage{graphicx}, a table that is wider than the line shrinks to fit.
\noindent\begingroup\sbox0{%
\begin{tabular}`
	latexAfterRows = `\bottomrule
\end{tabular}}%
\ifdim\wd0>\linewidth\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
\begin{minipage}{\wd0}\usebox0
`
	latexClosing = "\\end{minipage}\\endgroup\n"
)

// WriteLaTeX writes one box: a tabular for the booktabs package, with its notes below it.
func (t Table) WriteLaTeX(w io.Writer) error {
	var text strings.Builder
	var alignment string
	var header []string
	for _, column := range t.Columns {
		alignment += map[bool]string{false: "l", true: "r"}[column.Numeric()]
		header = append(header, escape.LaTeX(column.Name))
	}
	fmt.Fprintf(&text, "%s{%s}\n\\toprule\n", latexOpening, alignment)
	var headings []string
	rules, first := "", 1
	for _, group := range t.Groups() {
		headings = append(headings, fmt.Sprintf(`\multicolumn{%d}{c}{%s}`, group.Span, escape.LaTeX(group.Name)))
		if group.Name != "" {
			rules += fmt.Sprintf(`\cmidrule(lr){%d-%d}`, first, first+group.Span-1)
		}
		first += group.Span
	}
	if len(headings) > 0 {
		fmt.Fprintf(&text, "%s \\\\\n%s\n", strings.Join(headings, " & "), rules)
	}
	fmt.Fprintf(&text, "%s \\\\\n\\midrule\n", strings.Join(header, " & "))
	for _, row := range t.Rows {
		values, spreads := make([]string, len(row)), make([]string, len(row))
		for i, c := range row {
			values[i] = escape.LaTeX(c.Text)
			if t.Columns[i].Numeric() {
				values[i] = latexNumbers(c.Text)
			}
			if c.Best {
				values[i] = `\textbf{\boldmath ` + values[i] + `}`
			}
			if c.Marks != "" {
				values[i] += `\textsuperscript{` + escape.LaTeX(c.Marks) + `}`
			}
			if c.Spread != "" {
				spreads[i] = `{\scriptsize(` + latexNumbers(c.Spread) + `)}`
			}
		}
		fmt.Fprintf(&text, "%s \\\\\n", strings.Join(values, " & "))
		if slices.Max(spreads) != "" {
			fmt.Fprintf(&text, "%s \\\\[2pt]\n", strings.Join(spreads, " & "))
		}
	}
	text.WriteString(latexAfterRows)
	if len(t.Notes) > 0 {
		fmt.Fprintf(&text, "\\par\\smallskip{\\footnotesize\\raggedright %s\\par}\n", escape.LaTeX(strings.Join(t.Notes, " ")))
	}
	_, err := io.WriteString(w, text.String()+latexClosing)
	return err
}

var scientific = regexp.MustCompile(`(\d\.?\d*)e(-?\d+)`)

func latexNumbers(text string) string {
	return scientific.ReplaceAllString(escape.LaTeX(text), `$$${1}{\times}10^{${2}}$$`)
}
