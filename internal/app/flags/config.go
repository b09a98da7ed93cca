package flags

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/BurntSushi/toml"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const maxConfigBytes = 1 << 20

// AddConfig fills in, from the study file that --config names, the flags that the
// command line neither gave nor varies.
func (v Values) AddConfig(command Command) error {
	if v["config"] == nil {
		return nil
	}
	path := v.Last("config")
	text, err := readConfig(path)
	if err != nil {
		return fmt.Errorf("--config %s: %w", path, err)
	}
	file, err := parseConfig(command, text)
	if err != nil {
		return fmt.Errorf("--config %s: %w", path, err)
	}
	for _, axis := range v["vary"] {
		delete(file, variedName(axis))
	}
	if file["vary"] != nil {
		file["vary"] = slices.DeleteFunc(file["vary"], func(axis string) bool { return v[variedName(axis)] != nil })
	}
	for name, texts := range file {
		if v[name] == nil && len(texts) > 0 {
			v[name] = texts
		}
	}
	return nil
}

func readConfig(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", errors.Unwrap(err)
	}
	defer f.Close()
	// Windows editors mark UTF-8 with a byte-order mark, and PowerShell writes UTF-16.
	decoded := transform.NewReader(f, unicode.BOMOverride(transform.Nop))
	text, err := io.ReadAll(io.LimitReader(decoded, maxConfigBytes+1))
	if len(text) > maxConfigBytes {
		return "", errors.New("the file is past the limit of 1 MiB")
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text)), err
}

func parseConfig(command Command, text string) (Values, error) {
	var entries map[string]configValue
	if _, err := toml.Decode(text, &entries); err != nil {
		return nil, errors.New(strings.TrimPrefix(err.Error(), "toml: "))
	}
	if len(entries) == 0 {
		return nil, errors.New("the file sets nothing")
	}
	values := Values{}
	argument, _ := command.Argument()
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		f, known := command.Find(key)
		entry := entries[key]
		switch {
		case key == "config":
			return nil, Usagef("key %q: one study file cannot name another", key)
		case !known && (key == "" || key != argument.Name):
			return nil, Usagef("unknown key %q: %s", key, command.explain(key))
		case entry.nested:
			return nil, Usagef("key %q must hold a value or a list of values, not a table", key)
		case len(entry.texts) == 0 || len(entry.texts) > 1 && !f.Repeats:
			return nil, Usagef("key %q has %d values and needs one", key, len(entry.texts))
		}
		values[key] = entry.texts
	}
	return values, nil
}

// configValue is a TOML value as it would be typed on the command line.
type configValue struct {
	texts  []string
	nested bool
}

// UnmarshalTOML implements [toml.Unmarshaler].
func (c *configValue) UnmarshalTOML(value any) error {
	list, isList := value.([]any)
	if !isList {
		list = []any{value}
	}
	for _, item := range list {
		switch item := item.(type) {
		case string, bool, int64:
			c.texts = append(c.texts, fmt.Sprint(item))
		case float64:
			c.texts = append(c.texts, strconv.FormatFloat(item, 'g', -1, 64))
		case time.Time:
			// The decoder tells a bare date from midnight by the name of its zone.
			layout := "2006-01-02T15:04:05.999999999"
			if item.Location().String() == "date-local" {
				layout = time.DateOnly
			}
			c.texts = append(c.texts, item.Format(layout))
		default:
			c.nested = true
		}
	}
	return nil
}
