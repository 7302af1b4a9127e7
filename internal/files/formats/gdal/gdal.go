// Package gdal reads what GDAL notes about the bands of an image: in a TIFF's tags, or in a .aux.xml file beside it.
package gdal

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// The roles of the items that GDAL itself interprets.
const (
	nameRole   = "description"
	scaleRole  = "scale"
	offsetRole = "offset"
	unitRole   = "unittype"
)

// pixelMarkers names the item with a value for each band, which mark a pixel only if it has them all.
const pixelMarkers = "NODATA_VALUES"

// item is an element of the tag GDAL_METADATA.
type item struct {
	Name string `xml:"name,attr"`
	// Sample is the band from 0, or empty for the whole image.
	Sample string `xml:"sample,attr,omitempty"`
	Role   string `xml:"role,attr,omitempty"`
	Domain string `xml:"domain,attr,omitempty"`
	Value  string `xml:",chardata"`
}

type tag struct {
	XMLName xml.Name `xml:"GDALMetadata"`
	Items   []item   `xml:"Item"`
}

// Metadata is the names, scales, offsets and no-data values of an image's bands. The zero value says nothing.
type Metadata struct {
	items []item
	// noData is the spelling of the marker of every band that has none in bandNoData, which counts from 0.
	noData     string
	bandNoData map[int]string
	// Placed says that a .aux.xml file places the image on a map.
	Placed bool
	// Transform is that file's, as raw.MapGrid takes it, or nil.
	Transform *[6]float64
}

// ParseTags reads the tags GDAL_METADATA and GDAL_NODATA. After an error, the result still has the second.
func ParseTags(metadata, noData string) (Metadata, error) {
	var parsed tag
	if metadata != "" {
		if err := xml.Unmarshal([]byte(metadata), &parsed); err != nil {
			return Metadata{noData: noData}, err
		}
	}
	return Metadata{items: parsed.Items, noData: noData}, nil
}

// ParseAux reads a .aux.xml file.
func ParseAux(text []byte) (Metadata, error) {
	var aux struct {
		XMLName           xml.Name `xml:"PAMDataset"`
		SRS, GeoTransform string
		Items             []struct {
			Key   string `xml:"key,attr"`
			Value string `xml:",chardata"`
		} `xml:"Metadata>MDI"`
		Bands []struct {
			Band                                              int `xml:"band,attr"`
			NoDataValue, Description, Scale, Offset, UnitType string
		} `xml:"PAMRasterBand"`
	}
	if err := xml.Unmarshal(text, &aux); err != nil {
		return Metadata{}, err
	}
	m := Metadata{bandNoData: map[int]string{}, Placed: aux.SRS+aux.GeoTransform != "", Transform: sixNumbers(aux.GeoTransform)}
	for _, entry := range aux.Items {
		if entry.Key == pixelMarkers {
			m.items = append(m.items, item{Name: entry.Key, Value: entry.Value})
		}
	}
	for _, band := range aux.Bands {
		if band.NoDataValue != "" {
			m.bandNoData[band.Band-1] = band.NoDataValue
		}
		for _, given := range [][2]string{{nameRole, band.Description}, {scaleRole, band.Scale}, {offsetRole, band.Offset}, {unitRole, band.UnitType}} {
			if given[1] != "" {
				m.items = append(m.items, bandItem(band.Band-1, given[0], given[1]))
			}
		}
	}
	return m, nil
}

// ParseWorld returns the transform of a world file, or nil. That file has the steps in x and y along a row, those down a
// column, and the centre of the first pixel.
func ParseWorld(text string) *[6]float64 {
	w := sixNumbers(text)
	if w == nil {
		return nil
	}
	return &[6]float64{w[4] - (w[0]+w[2])/2, w[0], w[2], w[5] - (w[1]+w[3])/2, w[1], w[3]}
}

func sixNumbers(text string) *[6]float64 {
	var numbers [6]float64
	words := strings.Fields(strings.ReplaceAll(text, ",", " "))
	if len(words) != len(numbers) {
		return nil
	}
	for i, word := range words {
		var err error
		if numbers[i], err = strconv.ParseFloat(word, 64); err != nil {
			return nil
		}
	}
	return &numbers
}

func bandItem(band int, role, value string) item {
	return item{Name: strings.ToUpper(role), Sample: strconv.Itoa(band), Role: role, Value: value}
}

// With adds what a .aux.xml file says, which prevails: of two items, GDAL keeps the later.
func (m Metadata) With(aux Metadata) Metadata {
	return Metadata{items: slices.Concat(m.items, aux.items), noData: m.noData, bandNoData: aux.bandNoData}
}

func (m Metadata) spelling(band int) string { return cmp.Or(m.bandNoData[band], m.noData) }

// Markers returns the value of each band where nothing was written: its marker if it has one, and otherwise 0.
func (m Metadata) Markers(bands int) []float64 {
	markers := make([]float64, bands)
	for band := range markers {
		markers[band], _ = raw.ParseMarker(m.spelling(band))
	}
	return markers
}

// CommonMarker returns the no-data value, if all the bands have the same.
func (m Metadata) CommonMarker(bands int) (marker float64, ok bool) {
	for band := range bands {
		if m.spelling(band) != m.spelling(0) {
			return 0, false
		}
	}
	return raw.ParseMarker(m.spelling(0))
}

// Hide turns the no-data values of pixels × bands × pages into NaN.
func (m Metadata) Hide(values []float64, stored raw.Type, bands, pages int, notes *raw.Notes) error {
	var spellings []string
	hidden := map[string]int{}
	for band := range bands {
		spelling := m.spelling(band)
		if spelling == "" {
			continue
		}
		marker, ok := raw.ParseMarker(spelling)
		if !ok {
			return fmt.Errorf("the no-data value %.40q is not a number: set another, as with gdal_edit.py -a_nodata", spelling)
		}
		if _, known := hidden[spelling]; !known {
			spellings = append(spellings, spelling)
		}
		for page := range pages {
			hidden[spelling] += stored.Hide(values[band*pages+page:], bands*pages, marker)
		}
	}
	for _, spelling := range spellings {
		marker, _ := raw.ParseMarker(spelling)
		notes.Hidden(hidden[spelling], "no-data value", marker)
	}
	if i := slices.IndexFunc(m.items, func(it item) bool { return it.Name == pixelMarkers }); i >= 0 && pages == 1 {
		return hidePixels(values, stored, bands, m.items[i].Value, notes)
	}
	return nil
}

func hidePixels(values []float64, stored raw.Type, bands int, spelling string, notes *raw.Notes) error {
	var markers []float64
	for _, word := range strings.Fields(spelling) {
		if marker, ok := raw.ParseMarker(word); ok {
			markers = append(markers, marker)
		}
	}
	if len(markers) != bands {
		return fmt.Errorf("%s is %.40q, and must have a number for each of the %d bands", pixelMarkers, spelling, bands)
	}
	hidden := 0
	for pixel := range slices.Chunk(values, bands) {
		if slices.EqualFunc(pixel, markers, stored.Marks) {
			for band := range pixel {
				pixel[band] = math.NaN()
			}
			hidden++
		}
	}
	notes.Add("%d pixels hold the no-data colour, %v, and count as missing", hidden, markers)
	return nil
}

func (m Metadata) withRoles(roles ...string) []item {
	return slices.DeleteFunc(slices.Clone(m.items), func(it item) bool { return !slices.Contains(roles, it.Role) })
}

// Extras names what describes the bands.
func (m Metadata) Extras() (names []string) {
	if len(m.withRoles(nameRole)) > 0 {
		names = append(names, "band names")
	}
	if len(m.withRoles(scaleRole, offsetRole)) > 0 {
		names = append(names, "scale and offset, which are not applied")
	}
	return names
}

// ScalesLike says whether two images have the same scales and offsets.
func (m Metadata) ScalesLike(other Metadata) bool {
	return slices.Equal(m.withRoles(scaleRole, offsetRole), other.withRoles(scaleRole, offsetRole))
}

// Stack returns the metadata of images of one band as the bands of one. A band without a name gets the given one.
func Stack(images []Metadata, names []string) Metadata {
	stack := Metadata{bandNoData: map[int]string{}}
	for band, m := range images {
		stack.bandNoData[band] = m.spelling(0)
		if len(m.withRoles(nameRole)) == 0 {
			stack.items = append(stack.items, bandItem(band, nameRole, names[band]))
		}
		for _, it := range m.items {
			if it.Sample == "0" {
				it.Sample = strconv.Itoa(band)
				stack.items = append(stack.items, it)
			}
		}
	}
	return stack
}

// Companion keeps the bands' names, and their scales and units if the other quantity is a difference of values.
func (m Metadata) Companion(isDifference bool) Metadata {
	if isDifference {
		return Metadata{items: m.withRoles(nameRole, scaleRole, unitRole)}
	}
	return Metadata{items: m.withRoles(nameRole)}
}

// Tag returns GDAL_METADATA without what new values make untrue, or "" if nothing is left.
func (m Metadata) Tag() string {
	kept := slices.DeleteFunc(slices.Clone(m.items), func(it item) bool {
		return strings.HasPrefix(it.Name, "STATISTICS_") || it.Name == pixelMarkers || it.Domain == "IMAGE_STRUCTURE"
	})
	if len(kept) == 0 {
		return ""
	}
	text, _ := xml.MarshalIndent(tag{Items: kept}, "", "  ") // a struct of strings cannot fail
	return string(text)
}
