package escape

import "testing"

func TestEscapes(t *testing.T) {
	const label = "<b>50%_a|b</b> & $x"
	for _, c := range [][2]string{
		{Markdown(label), `\<b\>50%\_a\|b\</b\> \& \$x`},
		{LaTeX(label), `\textless{}b\textgreater{}50\%\_a\textbar{}b\textless{}/b\textgreater{} \& \$x`},
		{LaTeX(`[\input{a}] 100³`), `{[}\textbackslash{}input\{a\}{]} 100$^3$`},
		{Line("a\nb\x1b[2J\u202e"), "a b [2J "},
		{CSV(label), label},
		{CSV("=1+1"), "'=1+1"},
		{CSV("-1e-3"), "-1e-3"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
