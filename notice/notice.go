// Package notice is the form of hedgelab's errors and warnings. A notice carries the
// setting, row and value that it concerns, so that a caller can inspect it, and can
// spell settings in its own way: the backtest command spells them as flags.
package notice

import (
	"errors"
	"fmt"
	"strings"
)

// Notice is an error or a warning.
type Notice struct {
	// Setting is the first setting that it names, such as "date-column", if any.
	Setting string
	// Row is the row of a file or a book that it concerns, from 1, or else 0.
	Row int
	// Value is the value at fault, if any.
	Value string

	format string
	args   []any
}

// Setting marks an argument of [New] as the name of a setting that is known only at run time. It is spelled like one in braces.
type Setting string

// Row marks the argument of [New] that becomes the notice's Row. It prints as an int.
type Row int

// Value marks the argument of [New] that becomes the notice's Value. It prints as a string.
type Value string

// Spelling words the name of a setting for a reader.
type Spelling func(setting string) string

// Plain is the spelling of [Notice.Error]: the setting's name as it is.
func Plain(setting string) string { return setting }

// New makes a notice as [fmt.Errorf] would, %w included. In the format, which must never
// hold a user's text, a name in braces is a setting: "{horizon} %d is past the expiry".
// A notice takes from one that it wraps whatever it does not carry itself.
func New(format string, args ...any) *Notice {
	n := &Notice{format: format, args: args}
	spellBraces(format, func(setting string) string {
		n.adopt(Notice{Setting: setting})
		return setting
	})
	for _, arg := range args {
		switch arg := arg.(type) {
		case Setting:
			n.adopt(Notice{Setting: string(arg)})
		case Row:
			n.adopt(Notice{Row: int(arg)})
		case Value:
			n.adopt(Notice{Value: string(arg)})
		}
	}
	for _, cause := range n.Unwrap() {
		if inner, ok := errors.AsType[*Notice](cause); ok {
			n.adopt(*inner)
		}
	}
	if false {
		_ = fmt.Errorf(format, args...) // has go vet check the callers' formats
	}
	return n
}

// Errorf is [New] for use as an error.
func Errorf(format string, args ...any) error { return New(format, args...) }

func (n *Notice) adopt(from Notice) {
	if n.Setting == "" {
		n.Setting = from.Setting
	}
	if n.Row == 0 {
		n.Row = from.Row
	}
	if n.Value == "" {
		n.Value = from.Value
	}
}

// Error words the notice in the [Plain] spelling.
func (n *Notice) Error() string { return n.Word(Plain) }

// Unwrap returns the errors among the notice's arguments.
func (n *Notice) Unwrap() []error {
	var causes []error
	for _, arg := range n.args {
		if cause, ok := arg.(error); ok {
			causes = append(causes, cause)
		}
	}
	return causes
}

// Word returns the notice's sentence, with settings spelled by spell.
func (n *Notice) Word(spell Spelling) string {
	args := make([]any, len(n.args))
	for i, arg := range n.args {
		switch arg := arg.(type) {
		case Setting:
			args[i] = spell(string(arg))
		case error:
			args[i] = errors.New(Word(arg, spell))
		default:
			args[i] = arg
		}
	}
	format := spellBraces(n.format, func(setting string) string { return strings.ReplaceAll(spell(setting), "%", "%%") })
	return fmt.Errorf(format, args...).Error()
}

// Word returns the text of any error, with the settings of the notices in it spelled by spell.
func Word(err error, spell Spelling) string {
	if err == nil {
		return ""
	}
	var causes []error
	switch err := err.(type) { //nolint:errorlint // each layer is worded in turn
	case *Notice:
		return err.Word(spell)
	case interface{ Unwrap() error }:
		causes = []error{err.Unwrap()}
	case interface{ Unwrap() []error }:
		causes = err.Unwrap()
	}
	// Other wrappers have set down their causes' text already, usually last.
	text := err.Error()
	for _, cause := range causes {
		if cause == nil {
			continue
		}
		if plain := cause.Error(); strings.Contains(text, plain) {
			at := strings.LastIndex(text, plain)
			text = text[:at] + Word(cause, spell) + text[at+len(plain):]
		}
	}
	return text
}

// spellBraces replaces each {name} of lower-case letters and hyphens.
func spellBraces(format string, spell Spelling) string {
	var spelled strings.Builder
	for {
		before, rest, found := strings.Cut(format, "{")
		spelled.WriteString(before)
		if !found {
			return spelled.String()
		}
		name, after, closed := strings.Cut(rest, "}")
		if closed && name != "" && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz-") == "" {
			spelled.WriteString(spell(name))
			format = after
		} else {
			spelled.WriteByte('{')
			format = rest
		}
	}
}
