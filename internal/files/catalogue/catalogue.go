// Package catalogue knows the public data sets by name: whose they are, where to get them, and how they are laid out.
package catalogue

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/strict"
)

// Entry is a data set.
type Entry struct {
	Name string
	// Title is short enough for a figure.
	Title, About  string
	Credit, Terms string
	// Page is where its makers publish it.
	Page string
	// Downloads bring the files of the first layout. Without any, Manual says what the user has to do.
	Downloads []Download
	Manual    string
	// Layouts are the forms in which it is understood, the preferred one first. Simulated data has none.
	Layouts []Layout
	// SmallerCopy names an entry whose download is another of these layouts.
	SmallerCopy string
	// StandIns are real data sets that may replace it, the best first. StandInSlices is the part of their last mode to use.
	StandIns      []string
	StandInSlices string
	// Simulation names the entry that replaces it as a last resort, at this Shape.
	Simulation string
	Shape      []int
}

// Layout is a file, by its path below a data folder, and how to read it.
type Layout struct {
	Path, Variable string
	// Pixels are the rows and columns of a cube or video that is stored as a matrix.
	Pixels []int
	// ZeroIsMissing marks a file in which 0 stands for no reading.
	ZeroIsMissing bool
	// MissingMask is a file that is true where entries are missing.
	MissingMask string
	// ObservedMask is a file that is true at the entries that a published benchmark observes, which are ObservedShare of all.
	ObservedMask  string
	ObservedShare float64
}

// Download is a file that can be fetched.
type Download struct {
	// Path is its place below a data folder.
	Path, URL string
	// Zipped means that URL is a zip archive which holds a file of Path's base name.
	Zipped bool
	// SHA256 is that of the file at Path, if it is known.
	SHA256 string
}

// All returns every entry.
func All() []Entry { return slices.Clone(entries) }

// Find returns the entry of this name, in any letter case.
func Find(name string) (Entry, error) {
	var names []string
	for _, e := range entries {
		if strings.EqualFold(e.Name, name) {
			return e, nil
		}
		names = append(names, e.Name)
	}
	return Entry{}, strict.Unknown("data set", name, names)
}

// Simulated reports whether the entry is computed, and so has no file.
func (e Entry) Simulated() bool { return len(e.Layouts) == 0 }

// Cache returns the folder that downloads go to.
func Cache() (string, error) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no cache folder, so name a folder with --data: %w", err)
	}
	return filepath.Join(dir, "lacuna", "data"), nil
}

// CheckDir refuses a data folder that is not there, which would otherwise pass for one that lacks the data.
func CheckDir(dir string) error {
	if info, err := os.Stat(dir); dir != "" && (err != nil || !info.IsDir()) {
		return fmt.Errorf("--data %s: there is no such folder", dir)
	}
	return nil
}

// Locate looks in dir, unless it is empty, and then in the cache. The layout that it returns has whole paths.
func (e Entry) Locate(dir string) (Layout, bool) {
	cache, _ := Cache()
	for _, folder := range []string{dir, cache} {
		present := func(path *string) bool {
			if *path == "" {
				return true
			}
			*path = filepath.Join(folder, filepath.FromSlash(*path))
			_, err := os.Stat(*path)
			return err == nil
		}
		for _, layout := range e.Layouts {
			if folder != "" && present(&layout.Path) && present(&layout.MissingMask) && present(&layout.ObservedMask) {
				return layout, true
			}
		}
	}
	return Layout{}, false
}

// HowToGet says where to find the data and where to put it.
func (e Entry) HowToGet() string {
	if len(e.Downloads) == 0 {
		return fmt.Sprintf("Get it from %s (%s), put it in a folder DIR as %s, and add --data DIR.", e.Page, e.Manual, e.Layouts[0].Path)
	}
	var urls, paths []string
	for _, d := range e.Downloads {
		urls, paths = append(urls, d.URL), append(paths, d.Path)
	}
	text := fmt.Sprintf("Run 'lacuna data fetch %s'; or get it from %s (untried), put it in a folder DIR as %s, and add --data DIR.",
		e.Name, strings.Join(urls, " and "), strings.Join(paths, " and "))
	if smaller, err := Find(e.SmallerCopy); err == nil {
		text += fmt.Sprintf(" A smaller copy serves too: 'lacuna data fetch %s' gets it from %s (untried).", smaller.Name, smaller.Downloads[0].URL)
	}
	return text
}
