package formats

import (
	"cmp"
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
	d.otherVariables = beside(variables, chosen.Name)
	if err = refusal(chosen); err == nil {
		d.Dense, d.Entries, err = chosen.Load(d.notes())
	}
	if err != nil {
		return fmt.Errorf("variable %q: %w", chosen.Name, err)
	}
	return nil
}

// beside returns the quoted names of the other variables, and of the other fields if the name is that of a field.
func beside(variables []raw.Variable, name string) (others []string) {
	for _, v := range variables {
		switch {
		case v.Name == name:
		case v.Fields != nil && strings.HasPrefix(name, v.Name+"."):
			fields, _ := fieldsOf(v) // they were listed to find the name
			others = append(others, beside(fields, name)...)
		default:
			others = append(others, fmt.Sprintf("%.40q", v.Name))
		}
	}
	return others
}

func choose(variables []raw.Variable, name string, notes *raw.Notes) (raw.Variable, error) {
	if len(variables) == 0 {
		return raw.Variable{}, errors.New("the file holds no variable")
	}
	if name != "" {
		return find(variables, name, "the file")
	}
	if len(variables) == 1 {
		return variables[0], nil
	}
	candidates := slices.DeleteFunc(slices.Clone(variables), func(v raw.Variable) bool { return v.Auxiliary })
	if len(candidates) == 1 {
		notes.Add("read %s; the file's other variables are coordinates, text or have fewer than 2 modes", list(candidates))
		return candidates[0], nil
	}
	tensors := slices.DeleteFunc(candidates, func(v raw.Variable) bool { return len(v.Shape) < 3 })
	if len(tensors) != 1 {
		return raw.Variable{}, fmt.Errorf("the file holds several arrays, so choose one with --var (variable: in a config): %s", list(variables))
	}
	notes.Add("read %s, the only one of the file's %d variables with 3 or more modes", list(tensors), len(variables))
	return tensors[0], nil
}

// find returns the variable of this name, which may be a field such as X.data. The owner is what holds the variables.
func find(variables []raw.Variable, name, owner string) (raw.Variable, error) {
	// A name that was appended to a file again stands for its last value, as in MATLAB.
	for _, v := range slices.Backward(variables) {
		if v.Name == name {
			return v, nil
		}
		if v.Fields != nil && strings.HasPrefix(name, v.Name+".") {
			fields, err := fieldsOf(v)
			if err != nil {
				return raw.Variable{}, fmt.Errorf("variable %q: %w", v.Name, err)
			}
			return find(fields, name, "the struct")
		}
	}
	return raw.Variable{}, fmt.Errorf("there is no variable %q; %s holds %s", name, owner, cmp.Or(list(variables), "nothing"))
}

func fieldsOf(v raw.Variable) ([]raw.Variable, error) {
	fields, err := v.Fields()
	for i := range fields {
		fields[i].Name = v.Name + "." + fields[i].Name
	}
	return fields, err
}

// refusal says why a variable cannot be read, with the fields of a struct.
func refusal(v raw.Variable) error {
	if v.Fields == nil {
		return v.Refusal
	}
	fields, err := fieldsOf(v)
	if err != nil {
		return err
	}
	return fmt.Errorf("%w, so choose a field with --var (variable: in a config): %s", v.Refusal, cmp.Or(list(fields), "it has none"))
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
