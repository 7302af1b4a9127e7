package formats_test

import (
	"fmt"
	"log"
	"path/filepath"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
)

func ExampleRead() {
	for _, name := range []string{"several.npz", "big.mat", "scaled.nii", "bil.hdr", "series", "plain.tif", "frostt.tns.gz", "labels.csv", "ratings.dat"} {
		d, err := formats.Read(filepath.Join("testdata", "files", name), formats.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(d.Format, d.Shape(), d.Observed().Len())
	}
	// Output:
	// NumPy archive [3 4 5] 59
	// MATLAB [3 4 5] 60
	// NIfTI [3 4 5] 60
	// ENVI [3 4 5] 59
	// DICOM [4 5 3] 60
	// TIFF [4 5 3] 60
	// FROSTT [2 3 2] 11
	// CSV [2 3 2] 11
	// MovieLens [2 2 3] 3
}
