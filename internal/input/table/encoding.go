package table

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/hedgelab/hedgelab/internal/input/header"
)

// detectEncoding returns nil for UTF-8. A code page cannot be known for sure, so it is named as a guess.
func detectEncoding(head []byte) (e encoding.Encoding, guess string) {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	var zeros [2]int
	for i, c := range head[:min(len(head), 4096)] {
		if c == 0 {
			zeros[i%2]++
		}
	}
	many := min(len(head), 4096) / 4
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), ""
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros[1] > many && zeros[0] < many:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), ""
	case zeros[0] > many && zeros[1] < many:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), ""
	case starts(utf8Mark), utf8.Valid(wholeLines(head)):
		return nil, ""
	}
	if declared := declaredEncoding(head); declared != nil {
		return declared, ""
	}
	return guessCodePage(head[:min(len(head), 4096)])
}

const utf8Mark = "\xef\xbb\xbf"

// wholeLines drops the line that a full head cuts through.
func wholeLines(head []byte) []byte {
	if len(head) < headBytes {
		return head
	}
	return head[:bytes.LastIndexAny(head, "\r\n")+1]
}

// guessCodePage picks the page under which most column names are recognised.
func guessCodePage(head []byte) (best encoding.Encoding, name string) {
	most := -1
	for _, page := range []struct {
		name string
		encoding.Encoding
	}{
		{"Windows-1252", charmap.Windows1252}, {"Windows-1250", charmap.Windows1250}, {"Windows-1251", charmap.Windows1251},
		{"Windows-1254", charmap.Windows1254}, {"GBK", simplifiedchinese.GBK}, {"Shift JIS", japanese.ShiftJIS},
		{"EUC-KR", korean.EUCKR}, {"Big5", traditionalchinese.Big5}, {"Mac Roman", charmap.Macintosh}, {"code page 850", charmap.CodePage850},
	} {
		text, _ := page.NewDecoder().Bytes(head) // bad bytes become U+FFFD
		known := 0
		for _, field := range strings.FieldsFunc(string(text), func(r rune) bool { return strings.ContainsRune(",;\t|\r\n", r) }) {
			if len(field) != utf8.RuneCountInString(field) && header.Parse(field).Known() && !strings.ContainsFunc(field, isMojibake) {
				known++
			}
		}
		if known > most {
			best, name, most = page.Encoding, page.name, known
		}
	}
	return best, name
}

// isMojibake reports characters that a wrong code page leaves in a word.
func isMojibake(r rune) bool { return r == utf8.RuneError || '\u0080' <= r && r < '\u00a0' }
