// Package safetext keeps a user's text from being taken for a command.
package safetext

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Terminal spells out as escapes whatever could move the cursor, start a new
// line or reorder the text around it.
func Terminal(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == utf8.RuneError && size == 1, r < ' ', r == 0x7f:
			b.WriteString(escapeByte(s[0]))
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			fmt.Fprintf(&b, `\u%04x`, r)
		default:
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

func escapeByte(c byte) string {
	if i := strings.IndexByte("\t\n\r", c); i >= 0 {
		return `\` + "tnr"[i:i+1]
	}
	return fmt.Sprintf(`\x%02x`, c)
}

// CSV puts an apostrophe before text that a spreadsheet would evaluate. It is
// for text cells only: it would also mark a negative number.
func CSV(s string) string {
	trimmed := strings.TrimLeftFunc(s, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	first, _ := utf8.DecodeRuneInString(trimmed)
	if strings.ContainsRune("=+-@＝＋－＠", first) || s != "" && (s[0] == '\t' || s[0] == '\r') {
		return "'" + s
	}
	return s
}
