// Package workbook reads the cells of Excel workbooks (ECMA-376, part 1), and writes tables into them.
//
// Excelize writes, since it keeps all that it does not understand. It does not read, because it passes over damaged XML
// and wrong checksums, and allocates whatever a cell's address claims.
package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/files/textfile"
)

// Book is the structure of a workbook.
type Book struct {
	// Sheets are those with cells, in the order of their tabs.
	Sheets []Sheet
	// HasMacros says that it can be saved only as .xlsm.
	HasMacros bool

	contents *io.SectionReader
	parts    map[string]*zip.File // by partName
	texts    []string             // that cells share
	displays []display            // by style
	from1904 bool
}

// Sheet is a tab of a workbook.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("the workbook is damaged: "+format, args...)
}

// partName ignores case, as the format does, and allows for the backslashes of some zip tools.
func partName(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

// Open reads all that the sheets have in common.
func Open(contents *io.SectionReader) (*Book, error) {
	archive, err := zip.NewReader(contents, contents.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errors.New("this is not an Excel workbook, or it is cut short: it lacks the directory of a zip archive")
	}
	b := &Book{contents: contents, parts: map[string]*zip.File{}}
	packed, unpacked := 0.0, 0.0
	for _, part := range archive.File {
		packed += float64(part.CompressedSize64)
		unpacked += float64(part.UncompressedSize64)
		b.parts[partName(part.Name)] = part
	}
	if packed > float64(contents.Size()) || unpacked > raw.DeflateRatio*packed {
		return nil, damaged("it claims %s, more than its compressed data can hold", raw.Size(unpacked))
	}
	if err := checkText(unpacked); err != nil {
		return nil, err
	}
	links, err := b.linksOf("")
	if err != nil {
		return nil, err
	}
	for _, link := range links {
		if link.kind == "officeDocument" {
			return b, b.readStructure(link.part)
		}
	}
	return nil, damaged("it does not say where its sheets are")
}

// checkText holds a workbook to the limit of a CSV.
func checkText(bytes float64) error {
	if limit := float64(raw.TextBudget()); bytes > limit {
		return fmt.Errorf("it unpacks to %s, and the limit is %s, an eighth of the memory: save it as .tns or .npy", raw.Size(bytes), raw.Size(limit))
	}
	return nil
}

// element is one that has begun in a part.
type element struct {
	xml.StartElement
	decoder *xml.Decoder
}

// decode reads the element to its end.
func (e element) decode(into any) error { return e.decoder.DecodeElement(into, &e.StartElement) }

func (e element) attribute(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func isTrue(attribute string) bool { return attribute == "1" || attribute == "true" }

// walk visits each element of a part that is not inside one that visit decoded. It reads to the part's checksum.
func (b *Book) walk(name string, visit func(element) error) error {
	if b.parts[name] == nil {
		return damaged("it lacks its part %.80q", name)
	}
	part, err := b.parts[name].Open()
	if err != nil {
		return damaged("%.80q: %w", name, err)
	}
	defer part.Close()
	decoder := xml.NewDecoder(textfile.NewReader(part))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if start, ok := token.(xml.StartElement); ok {
			err = visit(element{start, decoder})
		}
		if err != nil {
			return damaged("%.80q: %w", name, err)
		}
	}
}

// link is a relationship of one part to another.
type link struct{ id, kind, part string }

func (b *Book) linksOf(name string) (links []link, err error) {
	folder, file := path.Split(name)
	err = b.walk(folder+"_rels/"+file+".rels", func(e element) error {
		target := strings.ReplaceAll(e.attribute("Target"), `\`, "/")
		if !strings.HasPrefix(target, "/") {
			target = path.Join(folder, target)
		}
		links = append(links, link{e.attribute("Id"), path.Base(e.attribute("Type")), partName(target)})
		return nil
	})
	return links, err
}

// readStructure reads the list of sheets, the shared texts and the styles.
func (b *Book) readStructure(name string) error {
	links, err := b.linksOf(name)
	if err != nil {
		return err
	}
	sheetParts, singleParts := map[string]string{}, map[string]string{}
	for _, link := range links {
		if link.kind == "worksheet" {
			sheetParts[link.id] = link.part
		} else {
			singleParts[link.kind] = link.part
		}
	}
	_, b.HasMacros = singleParts["vbaProject"]
	err = b.walk(name, func(e element) error {
		switch e.Name.Local {
		case "workbookPr":
			b.from1904 = b.from1904 || isTrue(e.attribute("date1904"))
		case "sheet":
			id := e.attribute("id")
			if part, ok := sheetParts[id]; ok {
				b.Sheets = append(b.Sheets, Sheet{e.attribute("name"), strings.HasSuffix(e.attribute("state"), "idden"), part})
				delete(sheetParts, id)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if len(b.Sheets) == 0 {
		return errors.New("the workbook has no sheet of cells")
	}
	// Some writers link to parts that they had no need to write.
	if part := singleParts["styles"]; b.parts[part] != nil {
		if err := b.readStyles(part); err != nil {
			return err
		}
	}
	if part := singleParts["sharedStrings"]; b.parts[part] != nil {
		return b.readTexts(part)
	}
	return nil
}

func (b *Book) readTexts(part string) error {
	return b.walk(part, func(e element) error {
		if e.Name.Local != "si" {
			return nil
		}
		var text richText
		err := e.decode(&text)
		b.texts = append(b.texts, text.String())
		return err
	})
}
