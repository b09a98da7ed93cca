// Package flags defines the settings of every command, and reads them from the
// text that a command line or a study file gives.
package flags

import (
	"cmp"
	"slices"
	"strings"
)

// Group is the heading under which a flag stands in help. Groups are in that order.
type Group int

// The groups.
const (
	Main Group = iota // what a command is asked, where no other group fits
	Trade
	Hedging
	Market
	History
	Windows
	Reading
	Statistics
	Output
)

func (g Group) String() string {
	return [...]string{"The question", "The trade", "The hedge", "The market", "History", "Replaying a history", "Reading files", "Simulation", "Output"}[g]
}

// Role says what the text of a flag stands for.
type Role int

// The roles.
const (
	Setting Role = iota
	InputFile
	OutputFile
)

// Flag is one setting.
type Flag struct {
	Name string
	// Value names the argument in help. It is empty for a switch.
	Value string
	Help  string
	// Default is used as if it had been typed. It is empty where there is none,
	// or where it depends on other flags.
	Default string
	Choices []string
	// Suggestions are completions that, unlike Choices, rule nothing out.
	Suggestions []string
	Repeats     bool
	Numeric     bool // so a sweep can vary it
	// Usual, if set, is the largest fraction that can be typed bare without a warning.
	Usual float64
	// OfSpot marks a price that may be typed in percent of the spot; see [Reader.Price].
	OfSpot bool
	// Positional marks the command's argument, which has a name only in study files and settings.
	Positional bool
	Role       Role
	Group      Group
	Commands   []string
}

// Number returns a numeric flag.
func Number(name, value, byDefault, help string, commands ...string) Flag {
	return Flag{Name: name, Value: value, Default: byDefault, Help: help, Numeric: true, Commands: commands}
}

// Text returns a flag that takes any text, or a switch if value is empty.
func Text(name, value, help string, commands ...string) Flag {
	return Flag{Name: name, Value: value, Help: help, Commands: commands}
}

// Choice returns a flag whose first choice is its default.
func Choice(name, help string, commands []string, choices ...string) Flag {
	return Flag{Name: name, Value: "NAME", Default: choices[0], Help: help, Choices: choices, Commands: commands}
}

// Argument returns the file that a command takes as its argument.
func Argument(name, help string, commands ...string) Flag {
	return Flag{Name: name, Value: strings.ToUpper(name), Help: help, Positional: true, Role: InputFile, Commands: commands}
}

// Meaning returns the flag's help with its choices.
func (f Flag) Meaning() string {
	if f.Choices == nil {
		return f.Help
	}
	return f.Help + ": " + strings.Join(f.Choices, ", ")
}

// Repeated lets the flag be given several times.
func (f Flag) Repeated() Flag {
	f.Repeats = true
	return f
}

// Detected takes away the default.
func (f Flag) Detected() Flag {
	f.Default = ""
	return f
}

// Or names words that the flag takes beside its usual values.
func (f Flag) Or(words ...string) Flag {
	f.Suggestions = words
	return f
}

// Usually sets the flag's Usual.
func (f Flag) Usually(most float64) Flag {
	f.Usual = most
	return f
}

// OrPercent sets the flag's OfSpot.
func (f Flag) OrPercent() Flag {
	f.OfSpot = true
	return f
}

// As gives the flag a role.
func (f Flag) As(role Role) Flag {
	f.Role = role
	return f
}

// Catalog is the flags of a program. A name may stand twice, for different commands.
type Catalog []Flag

// In returns the flags under one heading.
func In(group Group, flags ...Flag) Catalog {
	grouped := slices.Clone(flags)
	for i := range grouped {
		grouped[i].Group = group
	}
	return grouped
}

// Command is one command's part of a catalog.
type Command struct {
	Name    string
	catalog Catalog
}

// Command returns a command by name.
func (c Catalog) Command(name string) Command { return Command{name, c} }

// Lend returns some of the command's flags, for another command to take too.
func (c Command) Lend(to string, names ...string) Catalog {
	lent := slices.DeleteFunc(c.Flags(), func(f Flag) bool { return !slices.Contains(names, f.Name) })
	for i := range lent {
		lent[i].Commands = []string{to}
	}
	return lent
}

// Flags returns the command's flags in the order of help, without its argument.
func (c Command) Flags() []Flag {
	// A flag is large, so only their places are sorted.
	var places []int
	for i := range c.catalog {
		if f := &c.catalog[i]; !f.Positional && slices.Contains(f.Commands, c.Name) {
			places = append(places, i)
		}
	}
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(c.catalog[a].Group, c.catalog[b].Group) })
	own := make([]Flag, len(places))
	for i, place := range places {
		own[i] = c.catalog[place]
	}
	return own
}

// Find returns a flag by name.
func (c Command) Find(name string) (Flag, bool) {
	return c.first(func(f *Flag) bool { return f.Name == name && !f.Positional })
}

// Argument returns the command's argument, if it takes one.
func (c Command) Argument() (Flag, bool) {
	return c.first(func(f *Flag) bool { return f.Positional })
}

func (c Command) first(matches func(*Flag) bool) (Flag, bool) {
	for i := range c.catalog {
		if f := &c.catalog[i]; matches(f) && slices.Contains(f.Commands, c.Name) {
			return *f, true
		}
	}
	return Flag{}, false
}

// Files returns the flags and the argument that have a role and were given.
func (c Command) Files(role Role, values Values) (names []string) {
	for _, f := range c.catalog {
		if f.Role == role && slices.Contains(f.Commands, c.Name) && values[f.Name] != nil {
			names = append(names, f.Name)
		}
	}
	return names
}
