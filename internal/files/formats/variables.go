package formats

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/text/label"
)

// load reads the variable of this name, or the obvious one if the name is empty.
func (d *Data) load(variables []raw.Variable, name string) error {
	chosen, err := choose(variables, name, d.notes())
	if err != nil {
		return err
	}
	d.Variable = chosen.Name
	for _, v := range variables {
		if v.Name != chosen.Name {
			d.otherVariables = append(d.otherVariables, fmt.Sprintf("%.40q", v.Name))
		}
	}
	if err = chosen.Refusal; err == nil {
		d.Dense, d.Entries, err = chosen.Load(d.notes())
	}
	if err != nil {
		return fmt.Errorf("variable %q: %w", chosen.Name, err)
	}
	return nil
}

func choose(variables []raw.Variable, name string, notes *raw.Notes) (raw.Variable, error) {
	if len(variables) == 0 {
		return raw.Variable{}, errors.New("the file holds no variable")
	}
	if name != "" {
		// A name that was appended to a file again stands for its last value, as in MATLAB.
		for _, v := range slices.Backward(variables) {
			if v.Name == name {
				return v, nil
			}
		}
		return raw.Variable{}, fmt.Errorf("there is no variable %q; the file holds %s", name, list(variables))
	}
	if len(variables) == 1 {
		return variables[0], nil
	}
	tensors := slices.DeleteFunc(slices.Clone(variables), func(v raw.Variable) bool { return len(v.Shape) < 3 })
	if len(tensors) != 1 {
		return raw.Variable{}, fmt.Errorf("the file holds several arrays, so choose one with --var (variable: in a config): %s", list(variables))
	}
	notes.Add("read %s, the only one of the file's %d variables with 3 or more modes", list(tensors), len(variables))
	return tensors[0], nil
}

func list(variables []raw.Variable) string {
	const most = 50
	var names []string
	for _, v := range variables[:min(len(variables), most)] {
		var about []string
		if v.Shape != nil || v.Refusal == nil {
			about = append(about, label.Shape(v.Shape))
		}
		if v.Refusal != nil {
			reason, _, _ := strings.Cut(v.Refusal.Error(), ":")
			about = append(about, reason)
		}
		names = append(names, fmt.Sprintf("%q (%s)", v.Name, strings.Join(about, "; ")))
	}
	if len(variables) > most {
		names = append(names, fmt.Sprintf("and %d more", len(variables)-most))
	}
	return strings.Join(names, ", ")
}
