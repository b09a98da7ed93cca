package flags

import (
	"fmt"
	"strings"
)

// Numbers returns every value of a repeated flag, of which a level may be a list.
// Without byDefault, the flag must have a default of its own.
func (r *Reader) Numbers(name string, byDefault ...string) []float64 {
	if byDefault == nil {
		byDefault = []string{r.Peek(name)}
	}
	f, _ := r.command.Find(name)
	var numbers []float64
	for _, text := range r.Texts(name, byDefault...) {
		items := []string{text}
		if f.Value == "LEVEL" && !hasDecimalComma(text) {
			items = strings.Split(text, ",")
		}
		for _, item := range items {
			numbers = append(numbers, r.number(name, item))
		}
	}
	return record(r, name, numbers)
}

// hasDecimalComma tells 0,99 and 97,5% from a list of levels, in which no item is a bare whole number.
func hasDecimalComma(text string) bool {
	before, _, isList := strings.Cut(text, ",")
	_, err := ParseCount(before)
	return isList && err == nil
}

// Levels is [Reader.Numbers] for --level.
func (r *Reader) Levels(byDefault ...string) []float64 {
	levels := r.Numbers("level", byDefault...)
	for _, level := range levels {
		if level > 0 && level < 0.5 {
			r.Warn(fmt.Sprintf("--level %g asks for the loss that is exceeded %.6g%% of the time: for the worst %.6g%%, give --level %.6g",
				level, 100*(1-level), 100*level, 1-level))
		}
	}
	return levels
}
