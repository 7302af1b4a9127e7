package formats

import (
	"archive/zip"
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/tensor"
)

func archiveOf(members map[string]string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, text := range members {
		must(must(archive.CreateHeader(&zip.FileHeader{Name: name})).Write([]byte(text)))
	}
	must(0, archive.Close())
	return out.String()
}

// The styles are plain, a date, a time of day, a duration, and a number with letters in its unit.
const someStyles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d\-mmm\ h:mm"/><numFmt numFmtId="165" formatCode="0.0E+00&quot; days&quot;"/></numFmts>` +
	`<fonts><font/></fonts><fills><fill/></fills><borders><border/></borders><cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="20"/><xf numFmtId="46"/><xf numFmtId="165"/></cellXfs></styleSheet>`

// bookOf returns a workbook with one sheet, whose XML starts with its rows. Its one shared text is in two runs.
func bookOf(sheet, styles, settings string) string {
	const (
		main  = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
		kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
		links = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
	)
	link := func(kind, target string) string {
		return fmt.Sprintf(`<Relationship Id="%s" Type="%s/%[1]s" Target="%[3]s"/>`, kind, kinds, target)
	}
	return archiveOf(map[string]string{
		"[Content_Types].xml":        `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>`,
		"_rels/.rels":                links + link("officeDocument", "xl/workbook.xml") + `</Relationships>`,
		"xl/_rels/workbook.xml.rels": links + link("worksheet", "/xl/worksheets/sheet1.xml") + link("styles", "styles.xml") + link("sharedStrings", "sharedStrings.xml") + `</Relationships>`,
		"xl/workbook.xml":            `<workbook ` + main + ` xmlns:r="` + kinds + `">` + settings + `<sheets><sheet name="one" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
		"xl/styles.xml":              strings.Replace(styles, "<styleSheet", "<styleSheet "+main, 1),
		"xl/sharedStrings.xml":       `<sst ` + main + `><si><r><t>CO</t></r><r><t>2_x000D_</t></r><rPh><t>reading aid</t></rPh></si></sst>`,
		"xl/worksheets/sheet1.xml":   `<worksheet ` + main + `><sheetData>` + sheet + `</worksheet>`,
	})
}

// rowsOf turns lines of cells with bars between into XML. A cell is XML already, text after an apostrophe, or a number.
func rowsOf(lines ...string) (sheet string) {
	for _, line := range lines {
		sheet += "<row>"
		for cell := range strings.SplitSeq(line, "|") {
			if text, ok := strings.CutPrefix(cell, "'"); ok {
				cell = `<c t="inlineStr"><is><t>` + text + `</t></is></c>`
			} else if !strings.HasPrefix(cell, "<") {
				cell = "<c><v>" + cell + "</v></c>"
			}
			sheet += cell
		}
		sheet += "</row>"
	}
	return sheet + "</sheetData>"
}

func styled(style int, value any) string { return fmt.Sprintf(`<c s="%d"><v>%v</v></c>`, style, value) }

var everyKindOfCell = rowsOf(`'when|<c t="s"><v>0</v></c>|'b`,
	styled(1, 45352)+"|"+styled(3, 1.5)+"|"+styled(4, 2),
	styled(1, 45352.04166665)+`|<c t="b"><v>1</v></c>|<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`,
	`<c t="d"><v>2024-03-01T02:00:00</v></c>|<c t="str"><f>""</f><v></v></c>|<c><f>2+2</f><v>4</v></c>`)

func TestCellsOfWorkbooks(t *testing.T) {
	for name, c := range map[string]struct{ sheet, settings, want, note string }{
		"every kind":     {sheet: everyKindOfCell, want: `[[2024-03-01 2024-03-01 01:00:00 2024-03-01 02:00:00] [CO2 b]] [1.5 2 1 NaN NaN 4]`, note: "3 cells hold a formula"},
		"from 1904":      {rowsOf("'t|'a|'b", styled(1, 1)+"|1|2", styled(2, 0.375)+"||4"), `<workbookPr date1904="1"/>`, `[[1904-01-02 09:00:00] [a b]] [1 2 NaN 4]`, ""},
		"commas in text": {sheet: rowsOf("'t|'a|'b", "'x|1.234|'2,5", "'y||4"), want: `[[x y] [a b]] [1.234 2.5 NaN 4]`},
		"bare matrix":    {sheet: rowsOf("", "|0.12345678901234568|2", "", "|5|"), want: `[[] []] [0.12345678901234568 2 NaN NaN 5 NaN]`},
		"footnote":       {sheet: rowsOf("'t|'a|'b", "'2024-03-01|1|2", "'2024-03-02", "'Measured at noon"), want: `[[2024-03-01 2024-03-02] [a b]] [1 2 NaN NaN]`, note: "skipped 1 row below"},
		"two tables":     {sheet: rowsOf("'t|'a|'b||'c", "'x|1|||2", "'y|3|4||5"), want: `[[x y] [a b c]] [1 NaN 2 3 4 5]`, note: `an empty column lies before column "c"`},
		"merged values":  {sheet: rowsOf("'t|'a|'b", "'x|1|", "'y||4") + `<mergeCells><mergeCell ref="B2:C2"/></mergeCells>`, want: `[[x y] [a b]] [1 1 NaN 4]`},
	} {
		d := read(t, save(t, "a.xlsx", bookOf(c.sheet, someStyles, c.settings)), asWide)
		if got := fmt.Sprint(d.Labels, d.Values()); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
		wantNote(t, d.Notes, c.note)
		out := filepath.Join(t.TempDir(), "out.xlsx")
		must(0, Write(out, filled(d)))
		if got := read(t, out, asWide); !slices.Equal(got.Values(), filled(d).Values()) {
			t.Errorf("%s: the output has %v", name, got.Values())
		}
	}
}

func TestFaultyWorkbooks(t *testing.T) {
	sheet := func(xml string) string { return bookOf(xml, someStyles, "") }
	table := rowsOf("'t|'a|'b", "'x|1|2", "'y|3|4", "'z|5|6")
	for words, file := range map[string]string{
		`row 3: the value "line 3" is not a number`: sheet(strings.Replace(table, "<c><v>3</v></c>", `<c t="str"><v>line 3</v></c>`, 1)),
		"could mark decimals or thousands":          sheet(rowsOf("'t|'a|'b", "'x|1.5|'1,234")),
		"no cell holds a number":                    sheet(rowsOf("'only|'words")),
		"only 7 hold anything":                      sheet(strings.TrimSuffix(rowsOf("1|2|3", "4|5|6"), "</sheetData>") + `<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>`),
		"merged cells":                              sheet(table + `<mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>`),
		"no address in a sheet":                     sheet(`<row r="2000000"/></sheetData>`),
		"out of order":                              sheet(`<row r="2"/><row r="1"/></sheetData>`),
		`claims text "7"`:                           sheet(rowsOf(`<c t="s"><v>7</v></c>`)),
		"XML syntax error":                          sheet(table[:len(table)-30]),
		"checksum":                                  strings.Replace(sheet(table), "<v>5<", "<v>7<", 1),
		"cut short":                                 sheet(table)[:900],
		"name it .csv":                              "a,b,c\n1,2,3\n",
		"save it as .xlsx, without a password":      "\xd0\xcf\x11\xe0\xa1\xb1",
		"OpenDocument":                              archiveOf(map[string]string{"content.xml": ""}),
		"Zarr":                                      archiveOf(map[string]string{"sst/.zarray": ""}),
	} {
		_, err := Read(save(t, "a.xlsx", file), asWide)
		wantError(t, err, "a.xlsx", words)
	}
}

func TestWorkbooksThatCannotBeWritten(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out.xlsx")
	sparse := &Data{Entries: &tensor.Sampled{Shape: []int{2000, 2000}, Index: tensor.Indices{{0}, {0}}, Values: []float64{1}}}
	must(0, CheckWrite(out, sparse))
	wantError(t, CheckWrite(out, sparse.Whole()), "1048576 rows", ".csv")
	wantError(t, CheckWrite(out+".gz", sparse), "gzipped")

	d := read(t, kind("book.xlsx"), Options{})
	d.workbook.Book.HasMacros = true
	wantError(t, CheckWrite(out, d), "macros", ".xlsm")
	must(0, CheckWrite(strings.Replace(out, ".xlsx", ".xlsm", 1), d))

	book := []byte(contents(kind("book.xlsx")))
	book[bytes.Index(book, []byte("xl/theme/theme1.xml"))+400] ^= 1 // a part that only the writer needs
	wantError(t, CheckWrite(out, read(t, save(t, "a.xlsx", string(book)), Options{})), "damaged", "theme1.xml")
}

func TestAWorkbookListsPositions(t *testing.T) {
	list := save(t, "at.xlsx", bookOf(rowsOf(styled(1, 45353)+"|'east"), someStyles, ""))
	at, _, err := ReadIndices(list, read(t, kind("book.xlsx"), Options{}))
	if fmt.Sprint(at, err) != "[[1] [2]] <nil>" {
		t.Errorf("got %v, %v", at, err)
	}
}
