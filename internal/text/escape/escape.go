// Package escape keeps users' text as text in the formats that results are written in.
package escape

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Line replaces whatever would break a line, an XML document or a terminal by a space.
func Line(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text)
}

// CSV keeps a spreadsheet from running a cell as a formula. Quoting is left to encoding/csv.
func CSV(cell string) string {
	if cell == "" || !strings.ContainsRune("=+-@\t\r", rune(cell[0])) {
		return cell
	}
	if _, err := strconv.ParseFloat(cell, 64); err == nil {
		return cell
	}
	return "'" + cell
}

var markdown = strings.NewReplacer(`\`, `\\`, "`", "\\`", `*`, `\*`, `_`, `\_`, `|`, `\|`, `[`, `\[`, `]`, `\]`,
	`<`, `\<`, `>`, `\>`, `&`, `\&`, `$`, `\$`, `~`, `\~`, `#`, `\#`)

// Markdown escapes text for a paragraph or a table's cell.
func Markdown(text string) string { return markdown.Replace(Line(text)) }

var latex = strings.NewReplacer(append(latexLetters(),
	`\`, `\textbackslash{}`, `{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`,
	`~`, `\textasciitilde{}`, `^`, `\textasciicircum{}`, `<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`,
	// After \\, a bracket or a star would be read as its argument.
	`[`, `{[}`, `]`, `{]}`, `*`, `{*}`, `--`, `-{}-`, `"`, `\texttt{\char34}`,
	// pdfLaTeX stops at a symbol that its UTF-8 tables lack.
	"–", "--", "−", `$-$`, "×", `$\times$`, "·", `$\cdot$`, "±", `$\pm$`, "≤", `$\le$`, "≥", `$\ge$`, "≈", `$\approx$`,
	"∞", `$\infty$`, "†", `\dag{}`, "‡", `\ddag{}`, "§", `\S{}`, "′", `$'$`, "‖", `$\|$`, "→", `$\to$`,
	"≠", `$\ne$`, "√", `$\surd$`, "∈", `$\in$`, "ℓ", `$\ell$`, "∇", `$\nabla$`, "⊗", `$\otimes$`, "⁻", `$^-$`)...)

// latexLetters pairs the Greek letters and the raised and lowered digits with their spelling in math mode.
func latexLetters() (pairs []string) {
	const small = `\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho ` +
		`\varsigma \sigma \tau \upsilon \varphi \chi \psi \omega`
	const capital = `A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P - \Sigma T \Upsilon \Phi X \Psi \Omega`
	for first, names := range map[rune]string{'α': small, 'Α': capital} {
		for i, name := range strings.Fields(names) {
			pairs = append(pairs, string(first+rune(i)), "$"+name+"$")
		}
	}
	for digit, raised := range []rune("⁰¹²³⁴⁵⁶⁷⁸⁹") {
		pairs = append(pairs, string(raised), fmt.Sprintf("$^%d$", digit), string('₀'+rune(digit)), fmt.Sprintf("$_%d$", digit))
	}
	return pairs
}

// LaTeX escapes text for text mode.
func LaTeX(text string) string { return latex.Replace(Line(text)) }
