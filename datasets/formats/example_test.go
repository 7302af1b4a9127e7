package formats_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/lacuna-tc/lacuna/datasets/formats"
)

// An output keeps the labels, the header and the dialect of its input.
func Example() {
	d, err := formats.Read("testdata/levels.csv", formats.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(d.Format, d.Shape(), d.Labels, d.Observed().Values)
	d.Entries.Values[2] = 0.25

	folder, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "filled.csv")
	if err := formats.Write(path, d); err != nil {
		log.Fatal(err)
	}
	text, _ := os.ReadFile(path)
	fmt.Print(string(text))
	// Output:
	// CSV [2 2] [[Bergen Oslo] [9 15]] [0.5 1.5]
	// city;hour;level
	// Oslo;9;0,5
	// Bergen;9;1,5
	// Oslo;15;0,25
}

// A list of entries becomes an array with NaN in its holes.
func ExampleData_Array() {
	d, err := formats.Read("testdata/levels.csv", formats.Options{})
	if err != nil {
		log.Fatal(err)
	}
	array, err := d.Array()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(array.Shape, array.Data)
	// Output: [2 2] [1.5 NaN 0.5 NaN]
}
