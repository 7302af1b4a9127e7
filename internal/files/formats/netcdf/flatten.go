package netcdf

import (
	"bytes"
	"fmt"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Classic returns f as the classic formats can hold it, with notes on what that changes or leaves out: they have no
// groups and no strings, and one unlimited dimension.
func (f *File) Classic() (classic *File, notes []string) {
	if f.version != 0 {
		return f, nil
	}
	classic = &File{}
	lost := slices.Clone(f.lost)
	copies := map[*dimension]*dimension{}
	for _, d := range f.dimensions {
		own := *d
		copies[d], classic.dimensions = &own, append(classic.dimensions, &own)
	}
	for _, v := range f.variables {
		own := *v
		own.dimensions = nil
		for _, d := range v.dimensions {
			own.dimensions = append(own.dimensions, copies[d])
		}
		if own.texts != nil && own.unreadable == nil {
			own.unreadable = classic.spellOut(&own)
		}
		if own.unreadable != nil {
			reason, _, _ := strings.Cut(own.unreadable.Error(), ":")
			lost = append(lost, fmt.Sprintf("%.60q (%s)", v.name, reason))
		} else {
			classic.variables = append(classic.variables, &own)
		}
	}
	fixed, empty := classic.keepOneUnlimited()
	if len(fixed) > 0 {
		notes = append(notes, "a classic file has one unlimited dimension, which comes first, so these are fixed: "+raw.Abridged(fixed))
	}
	if lost = append(lost, empty...); len(lost) > 0 {
		notes = append(notes, "a classic file cannot hold these, which are left out: "+raw.Abridged(lost))
	}
	if len(f.joined) > 0 {
		notes = append(notes, "a classic file has no lists of strings, so these attributes have a line for each: "+raw.Abridged(f.joined))
	}
	classic.attributes = slices.Clone(f.attributes)
	if renamed := classic.rename(); len(renamed) > 0 {
		notes = append(notes, "a classic file has no groups and few signs in its names, so these are renamed: "+raw.Abridged(renamed))
	}
	return classic, notes
}

// spellOut turns strings into characters along a further dimension. By _Encoding, netCDF4 and xarray turn them back.
func (f *File) spellOut(v *Variable) error {
	var texts []string
	if tensor.Entries(v.shape()) > 0 {
		var err error
		if texts, err = v.texts(); err != nil {
			return err
		}
	}
	letters, total := &dimension{name: v.name + "_strlen", size: 1}, 0
	for _, text := range texts {
		letters.size, total = max(letters.size, len(text)), total+len(text)
	}
	if err := raw.CheckWritten([]int{max(1, len(texts)), letters.size}, float64(total)); err != nil {
		return err
	}
	f.dimensions, v.dimensions = append(f.dimensions, letters), append(v.dimensions, letters)
	v.stored, v.texts, v.attributes = character, nil, v.attributes.without(fillKey)
	// With characters of several bytes, the Python module netCDF4 would cut the strings at the wrong places.
	if !slices.ContainsFunc(texts, func(text string) bool { return utf8.RuneCountInString(text) != len(text) }) {
		v.attributes = v.attributes.with(textAttribute("_Encoding", "utf-8"))
	}
	v.open = func() (*raw.Stream, error) {
		padded := make([]byte, len(texts)*letters.size)
		for i, text := range texts {
			copy(padded[i*letters.size:], text)
		}
		return raw.Plain(bytes.NewReader(padded), int64(len(padded))), nil
	}
	return nil
}

// keepOneUnlimited fixes the size of the other unlimited dimensions. It drops what is then empty, since a size of 0
// means unlimited, and returns the names of both.
func (f *File) keepOneUnlimited() (fixed, empty []string) {
	inner := map[*dimension]bool{}
	for _, v := range f.variables {
		for _, d := range v.dimensions[min(1, len(v.dimensions)):] {
			inner[d] = true
		}
	}
	kept := slices.IndexFunc(f.dimensions, func(d *dimension) bool { return d.unlimited && !inner[d] })
	for i, d := range f.dimensions {
		if d.unlimited && i != kept {
			d.unlimited, fixed = false, append(fixed, strconv.Quote(d.name))
		}
	}
	isEmpty := func(d *dimension) bool { return d.size == 0 && !d.unlimited }
	f.dimensions = slices.DeleteFunc(f.dimensions, isEmpty)
	f.variables = slices.DeleteFunc(f.variables, func(v *Variable) bool {
		if slices.ContainsFunc(v.dimensions, isEmpty) {
			empty = append(empty, fmt.Sprintf("%.60q (it is empty)", v.name))
			return true
		}
		return false
	})
	return fixed, empty
}

// rename gives everything a name that is legal and its own. A variable or a dimension loses its groups' names unless
// they are needed for that; a group's attribute keeps them. It returns the changes to variables and to global attributes.
func (f *File) rename() (renamed []string) {
	// A coordinate has its dimension's path, and so must get the same name.
	var paths []string
	for _, d := range f.dimensions {
		paths = append(paths, d.name)
	}
	for _, v := range f.variables {
		paths = append(paths, v.name)
	}
	short := shortNames(paths)
	taken := names{}
	for _, d := range f.dimensions {
		d.name = taken.claim(short[d.name])
	}
	claim := func(name *string, wanted string, among names) {
		old := *name
		if *name = among.claim(wanted); *name != old {
			renamed = append(renamed, fmt.Sprintf("%.60q to %.60q", old, *name))
		}
	}
	taken = names{}
	for _, v := range f.variables {
		claim(&v.name, short[v.name], taken)
		v.attributes = slices.Clone(v.attributes)
		own := names{}
		for i := range v.attributes {
			claim(&v.attributes[i].name, v.attributes[i].name, own)
		}
	}
	taken = names{}
	for i := range f.attributes {
		claim(&f.attributes[i].name, f.attributes[i].name, taken)
	}
	return renamed
}

// shortNames maps each path to its last part, or to itself if another path ends alike.
func shortNames(paths []string) map[string]string {
	short, rivals := map[string]string{}, map[string]int{}
	for _, full := range paths {
		if _, known := short[full]; !known {
			short[full] = path.Base(full)
			rivals[path.Base(full)]++
		}
	}
	for full, base := range short {
		if rivals[base] > 1 {
			short[full] = full
		}
	}
	return short
}

// names counts the claims to each name that is taken.
type names map[string]int

// claim returns the nearest name that is legal and free.
func (n names) claim(wanted string) string {
	const roomForNumber = 16
	legal := strings.Map(func(r rune) rune {
		if r == '/' || unicode.IsControl(r) || r == unicode.ReplacementChar {
			return '_'
		}
		return r
	}, strings.TrimSpace(wanted))
	if legal == "" || legal[0] < math.MaxInt8 && legal[0] != '_' && !unicode.IsLetter(rune(legal[0])) && !unicode.IsDigit(rune(legal[0])) {
		legal = "_" + legal
	}
	if len(legal) > maxName {
		legal = strings.ToValidUTF8(legal[:maxName-roomForNumber], "") + "_"
	}
	name := legal
	for n[name] > 0 {
		n[legal]++
		name = legal + "_" + strconv.Itoa(n[legal])
	}
	n[name]++
	return name
}
