package tabular

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestLaTeXCompiles(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("pdflatex is not installed")
	}
	const hostile = `[*<b>50%_a|b</b> & $x "é×ρ" \input{x} #~^ 20⁵ ≤ ∞ ℓ₁ αζοςφω ΑΓΡΣΩ 10⁻⁹`
	cell := Cell{Text: "1.00e-5", Spread: "1.00e-6 – ∞", Best: true, Marks: "†‡*§"}
	table := Table{
		Columns: []Column{{Name: hostile}, {hostile, hostile, []string{"x"}, true}},
		Rows:    [][]Cell{{{Text: hostile}, cell}, {{Text: hostile}, cell}}, Notes: []string{hostile},
	}
	var text strings.Builder
	if err := table.WriteLaTeX(&text); err != nil {
		t.Fatal(err)
	}
	dir, document := t.TempDir(), `\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}`+text.String()+`\end{document}`
	if err := os.WriteFile(filepath.Join(dir, "table.tex"), []byte(document), 0o666); err != nil {
		t.Fatal(err)
	}
	command := exec.Command("pdflatex", "-draftmode", "-interaction=nonstopmode", "-halt-on-error", "table.tex")
	command.Dir = dir
	if log, err := command.CombinedOutput(); err != nil || strings.Contains(string(log), "Overfull") {
		t.Errorf("%v\n%s", err, log)
	}
}
