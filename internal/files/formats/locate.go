package formats

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/dicom"
	"github.com/lacuna-tc/lacuna/internal/files/formats/hdf5"
	"github.com/lacuna-tc/lacuna/internal/files/formats/images"
	"github.com/lacuna-tc/lacuna/internal/files/formats/netcdf"
	"github.com/lacuna-tc/lacuna/internal/files/formats/nifti"
	"github.com/lacuna-tc/lacuna/internal/files/formats/npy"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// The formats, as Data.Format names them. The readers of text name their own.
const (
	npyFormat      = "NumPy"
	npzFormat      = "NumPy archive"
	matlabFormat   = "MATLAB"
	niftiFormat    = "NIfTI"
	enviFormat     = "ENVI"
	dicomFormat    = "DICOM"
	pngFormat      = "PNG"
	tiffFormat     = "TIFF"
	netCDFFormat   = "netCDF"
	hdf5Format     = "HDF5"
	workbookFormat = "Excel"
	tnsFormat      = "FROSTT"
	csvFormat      = "CSV"
)

var (
	byExtension = map[string]string{
		".npy": npyFormat, ".npz": npzFormat, ".mat": matlabFormat, ".nii": niftiFormat, ".dcm": dicomFormat, ".dicom": dicomFormat,
		".png": pngFormat, ".tif": tiffFormat, ".tiff": tiffFormat, ".tns": tnsFormat, ".csv": csvFormat, ".tsv": csvFormat, ".txt": csvFormat,
		".nc": netCDFFormat, ".nc4": netCDFFormat, ".cdf": netCDFFormat, ".h5": hdf5Format, ".hdf5": hdf5Format, ".he5": hdf5Format,
		".xlsx": workbookFormat, macroExtension: workbookFormat,
	}

	// bareExtensions are those of a file of bare numbers beside a .hdr.
	bareExtensions = []string{".img", ".dat", ".raw", ".bsq", ".bil", ".bip", ".bin"}

	// foreign says what to do with files that people may well try.
	foreign = [][2]string{
		{"\x0e\x03\x13\x01", "HDF4 cannot be read: convert it to netCDF, as with h4tonccf or gdal_translate"},
		{"GRIB", "GRIB cannot be read: convert it to netCDF, as with cdo -f nc copy"},
		{"SIMPLE  =", "FITS cannot be read: save the array as .npy, as with astropy's fits.getdata"},
		{"ARROW1", "Arrow and Feather cannot be read: export the table as CSV, as with pandas"},
		{"EHFA_HEADER_TAG", "ERDAS Imagine cannot be read: " + toGeoTIFF},
		{"\x00\x00\x00\x0cjP  ", "JPEG 2000 cannot be read: " + toGeoTIFF},
		{"\xff\xd8\xff", "JPEG cannot be read: convert it to PNG"},
		{"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls), or one with a password, cannot be read: save it as .xlsx, without a password"},
		{"PAR1", parquetAdvice},
		{"NRRD000", "NRRD cannot be read: convert it to NIfTI, as with SimpleITK or 3D Slicer"},
		{"ObjectType = Image", "MetaImage cannot be read: convert it to NIfTI, as with SimpleITK or 3D Slicer"},
		{"SQLite format 3", "SQLite and GeoPackage cannot be read: export a table as CSV, or a raster as GeoTIFF"},
		{"RDX3\n", rAdvice}, {"RDX2\n", rAdvice}, {"X\n\x00\x00\x00", rAdvice},
		{"\x80\x04\x95", pickleAdvice}, {"\x80\x05\x95", pickleAdvice},
		{"\xfd7zXZ", "xz cannot be read: unpack it, or use gzip"},
		{"BZh9", "bzip2 cannot be read: unpack it, or use gzip"},
		{"\x28\xb5\x2f\xfd", "Zstandard cannot be read: unpack it, or use gzip"},
	}

	// foreignFolders does the same for folders, by a file that they hold.
	foreignFolders = map[string]string{
		".zarray": zarrAdvice, ".zgroup": zarrAdvice, "zarr.json": zarrAdvice, "hdr.adf": esriAdvice,
	}

	// esriStart matches the first line of an ESRI grid in text, and of the header of one in binary.
	esriStart = regexp.MustCompile(`^\s*(?i:ncols|nrows|byteorder)[ \t]+\w+\s`)
)

const (
	toGeoTIFF     = "convert it to GeoTIFF, as with gdal_translate"
	esriAdvice    = "an ESRI grid cannot be read: " + toGeoTIFF
	parquetAdvice = "Parquet cannot be read: export it as CSV, as with pandas.read_parquet(name).to_csv"
	rAdvice       = "R's own files cannot be read: write a table with write.csv, or an array with ncdf4"
	pickleAdvice  = "a pickle cannot be read: save the array with numpy.save"
	zarrAdvice    = "Zarr cannot be read: convert it to netCDF, as with xarray.open_zarr(name).to_netcdf"
)

// name is a path in its parts.
type name struct {
	stem      string
	extension string // in lower case, without .gz
	zipped    bool
}

func split(path string) name {
	n := name{zipped: strings.EqualFold(filepath.Ext(path), ".gz")}
	if n.zipped {
		path = path[:len(path)-len(".gz")]
	}
	n.stem, n.extension = strings.TrimSuffix(path, filepath.Ext(path)), strings.ToLower(filepath.Ext(path))
	return n
}

// input is the files behind a path.
type input struct {
	files  []string
	paired bool   // a header, then its numbers
	slices string // the format of the files of a folder
	others int    // the files of a folder that are not slices
}

func locate(path string) (input, error) {
	info, err := os.Stat(path)
	if err != nil {
		return input{}, cause(err)
	}
	if info.IsDir() {
		return locateSlices(path)
	}
	n := split(path)
	if n.extension == ".hdr" {
		numbers, err := numbersOf(path, n.stem)
		return input{files: []string{path, numbers}, paired: true}, err
	}
	if byExtension[n.extension] == "" {
		if headers := existing([]string{path, n.stem}, ".hdr"); len(headers) > 0 {
			return input{files: []string{headers[0], path}, paired: true}, nil
		}
	}
	return input{files: []string{path}}, nil
}

// existing returns the different files that have one of the stems and one of the extensions, gzipped or not.
func existing(stems []string, extensions ...string) (paths []string) {
	var found []os.FileInfo
	for _, stem := range stems {
		for _, extension := range extensions {
			for _, path := range []string{stem + extension, stem + strings.ToUpper(extension), stem + extension + ".gz"} {
				info, err := os.Stat(path)
				if err == nil && info.Mode().IsRegular() && !slices.ContainsFunc(found, func(other os.FileInfo) bool { return os.SameFile(info, other) }) {
					found, paths = append(found, info), append(paths, path)
				}
			}
		}
	}
	return paths
}

func numbersOf(header, stem string) (string, error) {
	found := existing([]string{stem}, append([]string{""}, bareExtensions...)...)
	switch len(found) {
	case 0:
		return "", fmt.Errorf("the header's data file is missing: it would be %s, alone or with one of %s; if it has another extension, name it in place of the header",
			filepath.Base(stem), strings.Join(bareExtensions, " "))
	case 1:
		return found[0], nil
	}
	return "", fmt.Errorf("the header could describe %s: name one of them in place of %s", strings.Join(found, " or "), filepath.Base(header))
}

func locateSlices(folder string) (input, error) {
	members, err := os.ReadDir(folder)
	if err != nil {
		return input{}, cause(err)
	}
	slices.SortFunc(members, func(a, b os.DirEntry) int { return raw.Natural(a.Name(), b.Name()) })
	found, count := map[string][]string{}, 0
	advice := "the folder holds no DICOM, PNG or TIFF slices: name a file, or the folder that has the slices directly in it"
	for _, member := range members {
		path := filepath.Join(folder, member.Name())
		if refusal, ok := foreignFolders[member.Name()]; ok {
			return input{}, errors.New(refusal)
		}
		if split(path).extension == ".parquet" {
			advice = parquetAdvice
		}
		if strings.HasPrefix(member.Name(), ".") {
			continue
		}
		info, err := os.Stat(path)
		if err != nil {
			return input{}, fmt.Errorf("%s: %w", member.Name(), cause(err))
		}
		if !info.Mode().IsRegular() {
			continue
		}
		count++
		format := byExtension[split(path).extension]
		if format == "" && info.Size() > 0 { // DICOM files often have no extension
			err := withFile(path, func(file *io.SectionReader) error {
				if dicom.Is(raw.Plain(file, file.Size()).Peek(headSize)) {
					format = dicomFormat
				}
				return nil
			})
			if err != nil {
				return input{}, fmt.Errorf("%s: %w", member.Name(), err)
			}
		}
		found[format] = append(found[format], path)
	}
	if len(found[netCDFFormat]) > 1 {
		advice = "a folder of netCDF files cannot be read: join them first, as with ncrcat or xarray.open_mfdataset"
	}
	if found[dicomFormat] == nil && found[pngFormat] != nil && found[tiffFormat] != nil {
		return input{}, errors.New("the folder holds both PNG and TIFF files: keep only the slices in it")
	}
	for _, format := range []string{dicomFormat, tiffFormat, pngFormat} {
		if files := found[format]; files != nil {
			return input{files: files, slices: format, others: count - len(files)}, nil
		}
	}
	return input{}, errors.New(advice)
}

// headSize is enough of a file to tell its format.
const headSize = 512

// identify goes by the mark at the start of a file, and by its name only if it has none. It returns "" for a file
// with neither, which may be text.
func identify(head []byte, extension string) (string, error) {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case dicom.Is(head): // before TIFF, since a DICOM file may be both
		return dicomFormat, nil
	case starts(npy.Magic):
		return npyFormat, nil
	case starts(zipMagic):
		return npzFormat, nil
	case starts("MATLAB 5.0 MAT-file"), starts("MATLAB 7.3 MAT-file"):
		return matlabFormat, nil
	case starts(images.PNGMagic):
		return pngFormat, nil
	case images.IsTIFF(head):
		return tiffFormat, nil
	case nifti.Is(head):
		return niftiFormat, nil
	case netcdf.IsClassic(head):
		return netCDFFormat, nil
	case starts(hdf5.Signature):
		return hdf5Format, nil
	case esriStart.Match(head):
		return "", errors.New(esriAdvice)
	}
	for _, kind := range foreign {
		if starts(kind[0]) {
			return "", errors.New(kind[1])
		}
	}
	return byExtension[extension], nil
}
