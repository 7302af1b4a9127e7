package netcdf

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/hdf5"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// How netCDF-4 is mapped to HDF5, after the netCDF User's Guide. A dimension is a "dimension scale", an array that is
// also its coordinate variable unless its NAME says otherwise.
const (
	bareDimension = "This is a netCDF dimension but not a netCDF variable"
	// clashPrefix is put before the name of a variable that has a dimension's name without being its coordinate.
	clashPrefix = "_nc4_non_coord_"
	idKey       = "_Netcdf4Dimid"
	modeIDsKey  = "_Netcdf4Coordinates"
)

var (
	// netCDFKeys are the attributes that show who wrote the file.
	netCDFKeys = []string{"_NCProperties", "_nc3_strict", idKey, modeIDsKey}
	// scaleKeys are those with which HDF5 ties dimension scales to arrays.
	scaleKeys = []string{"DIMENSION_LIST", "REFERENCE_LIST", "DIMENSION_LABELS"}
)

// builder makes a File of the objects of an HDF5 file.
type builder struct {
	*File
	arrays  []array
	visited map[uint64]bool

	byAddress map[uint64]*dimension
	byID      map[float64]*dimension
	inventory map[[2]int]*dimension // by size, and by which mode of that size in a variable
}

type array struct {
	variable *Variable
	object   *hdf5.Object
}

// OpenHDF5 reads the structure of a netCDF-4 or HDF5 file. One that does not show which it is, is Plain if mayBePlain.
func OpenHDF5(file *io.SectionReader, mayBePlain bool) (*File, error) {
	root, err := hdf5.Open(file)
	if err != nil {
		return nil, err
	}
	b := &builder{
		File: &File{Plain: mayBePlain}, visited: map[uint64]bool{},
		byAddress: map[uint64]*dimension{}, byID: map[float64]*dimension{}, inventory: map[[2]int]*dimension{},
	}
	if err := b.addGroup(root, "", 0); err != nil {
		return nil, err
	}
	b.sortDimensions()
	for _, a := range b.arrays {
		if err := b.tie(a); err != nil {
			return nil, fmt.Errorf("variable %q: %w", a.variable.name, err)
		}
	}
	return b.File, nil
}

func (b *builder) addGroup(group *hdf5.Object, name string, depth int) error {
	if depth == hdf5.MaxDepth {
		return fmt.Errorf("groups are nested more than %d deep", hdf5.MaxDepth)
	}
	b.visited[group.Address] = true
	for _, a := range b.attributesOf(group, name) {
		a.name = path.Join(name, a.name)
		b.attributes = append(b.attributes, a)
	}
	links, err := group.Links()
	if err != nil {
		return err
	}
	for _, link := range links {
		member := path.Join(name, strings.TrimPrefix(link.Name, clashPrefix))
		switch object, err := link.Open(); {
		case errors.Is(err, hdf5.ErrAlias):
		case err != nil:
			b.variables = append(b.variables, &Variable{name: member, unreadable: err})
		case b.visited[object.Address]: // a second name for it
		case object.IsArray():
			b.addArray(object, member)
		default:
			if err := b.addGroup(object, member, depth+1); err != nil {
				return err
			}
		}
	}
	return nil
}

func isScale(object *hdf5.Object) bool {
	return object.Text("CLASS") == "DIMENSION_SCALE" && len(object.Shape()) > 0
}

func (b *builder) addArray(object *hdf5.Object, name string) {
	b.visited[object.Address] = true
	v := &Variable{name: name, attributes: b.attributesOf(object, name)}
	if isScale(object) {
		d := &dimension{name: name, size: object.Shape()[0], unlimited: object.IsUnlimited(0)}
		b.dimensions, b.byAddress[object.Address] = append(b.dimensions, d), d
		if id := object.Numbers(idKey); len(id) == 1 {
			b.byID[id[0]] = d
		}
		if strings.HasPrefix(object.Text("NAME"), bareDimension) {
			b.Plain = false
			return
		}
		v.attributes = v.attributes.without("CLASS", "NAME")
	}
	v.unreadable = object.Refusal()
	switch t := object.Type(); {
	case t.Class == hdf5.Numbers:
		v.stored = t.Number
	case t.Class == hdf5.FixedText && t.Size == 1:
		v.stored = character
	case t.Class == hdf5.FixedText || t.Class == hdf5.VaryingText:
		v.texts = func() ([]string, error) { return object.Texts(v.shape()) }
	default:
		v.unreadable = t.Refusal()
	}
	v.open = func() (*raw.Stream, error) { return object.Elements(v.shape()) }
	b.variables, b.arrays = append(b.variables, v), append(b.arrays, array{v, object})
}

// attributesOf leaves out those that only serve the storage. A list of strings becomes one text, with a line for each.
func (b *builder) attributesOf(object *hdf5.Object, owner string) (all attributes) {
	for _, a := range object.Attributes {
		t, data := a.Value()
		texts, err := a.Texts()
		switch {
		case slices.Contains(netCDFKeys, a.Name):
			b.Plain = false
		case slices.Contains(scaleKeys, a.Name):
		case t.Class == hdf5.Numbers:
			all = append(all, attribute{a.Name, t.Number, data})
		case err == nil && (t.Class == hdf5.FixedText || t.Class == hdf5.VaryingText):
			all = append(all, textAttribute(a.Name, strings.Join(texts, "\n")))
			if len(texts) > 1 {
				b.joined = append(b.joined, fmt.Sprintf("%.60q", owner+":"+a.Name))
			}
		default:
			b.lost = append(b.lost, fmt.Sprintf("the attribute %.60q", owner+":"+a.Name))
		}
	}
	return all
}

// sortDimensions restores the order in which netCDF numbered them.
func (b *builder) sortDimensions() {
	ids := map[*dimension]float64{}
	for id, d := range b.byID {
		ids[d] = id
	}
	if len(ids) == len(b.dimensions) {
		slices.SortStableFunc(b.dimensions, func(x, y *dimension) int { return cmp.Compare(ids[x], ids[y]) })
	}
}

// tie gives a variable its dimensions. An unlimited one is as long as its longest variable.
func (b *builder) tie(a array) error {
	list, _ := a.object.Attribute("DIMENSION_LIST")
	addresses, err := list.References()
	if err != nil {
		return err
	}
	ids, repeats := a.object.Numbers(modeIDsKey), map[int]int{}
	for mode, size := range a.object.Shape() {
		var d *dimension
		switch {
		case mode == 0 && isScale(a.object):
			d = b.byAddress[a.object.Address]
		case mode < len(addresses):
			d = b.byAddress[addresses[mode]]
		case mode < len(ids):
			d = b.byID[ids[mode]]
		}
		if d != nil && d.unlimited && a.object.IsUnlimited(mode) && !b.Plain {
			d.size = max(d.size, size)
		} else if d == nil || d.size != size {
			d = b.invent(size, repeats[size])
			repeats[size]++
		}
		a.variable.dimensions = append(a.variable.dimensions, d)
	}
	return nil
}

// invent returns a dimension for a mode that has none, under the name that the netCDF library would give it.
func (b *builder) invent(size, repeat int) *dimension {
	key := [2]int{size, repeat}
	if b.inventory[key] == nil {
		b.inventory[key] = &dimension{name: fmt.Sprintf("phony_dim_%d", len(b.inventory)), size: size, invented: true}
		b.dimensions = append(b.dimensions, b.inventory[key])
	}
	return b.inventory[key]
}
