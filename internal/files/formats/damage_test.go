package formats

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"hash/crc32"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func npyFile(descr, shape string) string {
	header := "{'descr': '" + descr + "', 'fortran_order': False, 'shape': " + shape + ", }\n"
	return "\x93NUMPY\x01\x00" + string([]byte{byte(len(header)), 0}) + header
}

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	must(w.Write([]byte(text)))
	must(0, w.Close())
	return out.String()
}

// patched returns a fixture with other bytes at an offset.
func patched(name string, at int, with ...byte) string {
	data := []byte(contents(fixture(name)))
	copy(data[at:], with)
	return string(data)
}

// A binary file that ends early is refused, unless all its numbers are there.
func TestEveryFileCutShort(t *testing.T) {
	cutShort(t, "testdata/expected.tsv", fixture(""))
	cutShort(t, kind("expected.tsv"), kinds)
}

func cutShort(t *testing.T, table, folder string) {
	done := map[string]bool{}
	for _, row := range tsv(table) {
		name, extension := row[0], split(row[0]).extension
		text := byExtension[extension] == csvFormat || extension == ".tns" && !split(name).zipped
		if row[2] == "refused" || byExtension[extension] == "" || text || done[name] || existing([]string{filepath.Join(folder, name)}, auxSuffix, maskSuffix) != nil {
			continue
		}
		done[name] = true
		data := []byte(contents(filepath.Join(folder, name)))
		for n := 1; n < len(data); n += 1 + len(data)/300 {
			d := &Data{}
			if err := d.readFile(section(data[:n]), extension, Options{Variable: row[1]}); err == nil && digest(must(d.Array())) != row[2]+" "+row[3] {
				t.Errorf("%s, cut to %d of %d bytes, is read as something else", name, n, len(data))
			}
		}
		_, err := Read(save(t, name, string(data[:len(data)*2/3])), Options{Variable: row[1]})
		if name != "thumbnail.tif" || err != nil {
			wantError(t, err, name, "cut short")
		}
	}
}

func TestHugeClaimsAllocateNothing(t *testing.T) {
	big := []byte{0x10, 0x27, 0x10, 0x27, 0x10, 0x27} // 10000, three times
	png := []byte(patched("sixteen.png", 16, 0, 0, 0x27, 0x10, 0, 0, 0x27, 0x10))
	binary.BigEndian.PutUint32(png[29:], crc32.ChecksumIEEE(png[12:29]))
	rows := strings.LastIndex(contents(fixture("explicit.dcm")), "\x28\x00\x11\x00US") - 12
	for name, file := range map[string]string{
		"terabyte.npy":    npyFile("<f8", "(5000, 5000, 5000)") + "12345678",
		"gigabyte.npy":    npyFile("<f8", "(500, 500, 500)") + "12345678",
		"overflow.npy":    npyFile("<f8", "(2147483647, 2147483647, 2147483647, 4)"),
		"header.npy":      "\x93NUMPY\x02\x00\xff\xff\xff\xff",
		"long.npy":        npyFile("<f16", "(5000, 5000, 5000)"),
		"gigabyte.npy.gz": zipped(npyFile("<f8", "(500, 500, 500)")),
		"shape.mat":       patched("big.mat", 160, 0, 0, 0x27, 0x10, 0, 0, 0x27, 0x10, 0, 0, 0x27, 0x10),
		"element.mat":     patched("big.mat", 132, 0xff, 0xff, 0xff, 0xf0),
		"shape.nii":       patched("scaled.nii", 42, big...),
		"shape.nii.gz":    zipped(patched("scaled.nii", 42, big...)),
		"rows.dcm":        patched("explicit.dcm", rows+10, 0xff, 0xff),
		"width.tif":       patched("plain.tif", 18, 0xff, 0xff, 0xff, 0x0f),
		"size.png":        string(png),
		"tensor.tns":      "tensor\n3\n500 500 500\n1\n",
		"sptensor.tns":    "sptensor\n3\n5 5 5\n2000000000\n1 1 1 1\n",
		"cube.hdr":        "ENVI\nsamples=5000\nlines=5000\nbands=5000\ndata type=5\n",
	} {
		t.Run(name, func(t *testing.T) {
			path := save(t, name, file)
			must(0, os.WriteFile(filepath.Join(filepath.Dir(path), "cube.img"), []byte("1234"), 0o666))
			var err error
			if used := allocated(func() { _, err = Read(path, Options{}) }); used > 2<<20 {
				t.Errorf("allocated %d bytes", used)
			}
			if wantError(t, err, name); err != nil && !strings.Contains(err.Error(), "claims") {
				wantError(t, err, "promises")
			}
		})
	}
}

func TestChecksumsAreTested(t *testing.T) {
	flipped := func(name string, at int) string { return patched(name, at, contents(fixture(name))[at]^1) }
	size := func(name string) int { return len(contents(fixture(name))) }
	for name, at := range map[string]int{
		"several.npz":   250,
		"big.nii.gz":    size("big.nii.gz") - 6,
		"frostt.tns.gz": size("frostt.tns.gz") - 6,
		"tiles.tif":     strings.LastIndex(contents(fixture("tiles.tif")), "\x78\x9c") - 1,
	} {
		_, err := Read(save(t, name, flipped(name, at)), Options{})
		wantError(t, err, "checksum")
	}
}

func TestPagesInACircle(t *testing.T) {
	data := contents(fixture("plain.tif"))
	link := 10 + 12*int(data[8])
	_, err := Read(save(t, "circle.tif", patched("plain.tif", link, 8, 0, 0, 0)), Options{})
	wantError(t, err, "circle")
}

func TestWhatIsNoTensor(t *testing.T) {
	for _, c := range [][3]string{
		{"a.npy", "", "empty"},
		{"a.npy", "<html>404</html>", "not a NumPy array"},
		{"a.mat", "# Created by Octave\n", "-v7"},
		{"a.mat", "\x89HDF\r\n\x1a\n", "cut short"},
		{"a.nc", "<html>404</html>", "not a netCDF file"},
		{"a.h5", "<html>404</html>", "not an HDF5 file"},
		{"a.asc", "ncols 4\nnrows 2\nxllcorner 0\n", "ESRI grid cannot be read: convert it"},
		{"a.parquet", "PAR1\x15", "Parquet cannot be read: export it"},
		{"a.jpg", "\xff\xd8\xff\xe0", "JPEG"},
		{"a.raw", "\x00\x00\x01\x02", "no .hdr"},
		{"a.xyz", "\x00\x00\x01\x02", "format is not known"},
		{"a.hdr", "ENVI\n", "data file is missing"},
		{"a.mat.gz", zipped(contents(fixture("big.mat"))), "unpack"},
	} {
		_, err := Read(save(t, c[0], c[1]), Options{})
		wantError(t, err, c[0], c[2])
	}
	_, err := Read(t.TempDir(), Options{})
	wantError(t, err, "no DICOM, PNG or TIFF")
	_, err = Read(filepath.Dir(save(t, ".zgroup", "{}")), Options{})
	wantError(t, err, "Zarr cannot be read: convert it")
}
