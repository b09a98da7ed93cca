package sheet

import "strings"

// format is what a number format makes of a number.
type format uint8

const (
	plainFormat format = iota
	dateFormat         // or a time of day
	percentFormat
)

// formatOf classifies a number format by its code or, if built in, its id (ECMA-376, 18.8.30).
func formatOf(id int, code string) format {
	code = formatLetters(code)
	// The only digits in a date are fractions of a second.
	digits := strings.ContainsAny(code, "0#?") && !strings.Contains(code, "s.0") && !strings.Contains(code, "s,0")
	switch {
	case code == "general", code == "standard":
	case !digits && (strings.ContainsAny(code, "dyhs") || strings.Contains(code, "mmm")):
		return dateFormat
	case strings.Contains(code, "%"):
		return percentFormat
	case code != "":
	case id == 9 || id == 10:
		return percentFormat
	case 14 <= id && id <= 22, 27 <= id && id <= 36, 45 <= id && id <= 47, 50 <= id && id <= 58:
		return dateFormat
	}
	return plainFormat
}

// formatLetters drops the literal text, colours and locales from a format code.
func formatLetters(code string) string {
	var b strings.Builder
	var closer rune
	skip := false
	for _, r := range strings.ToLower(code) {
		switch {
		case skip:
			skip = false
		case closer != 0:
			if r == closer {
				closer = 0
			}
		case r == '"':
			closer = '"'
		case r == '[':
			closer = ']'
		case r == '\\' || r == '_' || r == '*':
			skip = true
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

// styles finds the format of a cell from the number of its style.
type styles struct {
	codes   map[int]format // by the id of a format that the workbook spells out
	formats []int          // the id for each style
}

func (s *styles) define(id int, code string) {
	if s.codes == nil {
		s.codes = map[int]format{}
	}
	s.codes[id] = formatOf(id, code)
}

func (s *styles) format(style int) format {
	if style < 0 || style >= len(s.formats) {
		return plainFormat
	}
	if f, ok := s.codes[s.formats[style]]; ok {
		return f
	}
	return formatOf(s.formats[style], "")
}
