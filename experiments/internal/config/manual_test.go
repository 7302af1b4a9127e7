package config

import (
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/host/slurm"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/solvers"
)

func TestEveryKeyIsInTheManual(t *testing.T) {
	for page, keys := range map[string][]string{
		"configs.md": slices.Concat(allKeys, commonKeys, strict.Keys(reflect.TypeFor[solvers.Stop]())),
		"sweeps.md":  slices.Concat(strict.Keys(reflect.TypeFor[Search]()), strict.Keys(reflect.TypeFor[slurm.Options]())),
	} {
		text, err := os.ReadFile("../../../docs/" + page)
		if err != nil {
			t.Fatal(err)
		}
		for _, key := range keys {
			if !strings.Contains(string(text), "`"+key+"`") {
				t.Errorf("docs/%s lacks %s", page, key)
			}
		}
	}
}
