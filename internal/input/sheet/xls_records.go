package sheet

import (
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

// Record types, from [MS-XLS] 2.3.
const (
	recordBegin, recordEnd, recordContinue         = 0x809, 0x0a, 0x3c
	recordPassword, recordFrom1904, recordCodePage = 0x2f, 0x22, 0x42
	recordSheet, recordStrings                     = 0x85, 0xfc
	recordFormat, recordStyle                      = 0x41e, 0xe0
	recordNumber, recordRK, recordManyRK           = 0x203, 0x27e, 0xbd
	recordLabel, recordRichLabel, recordShared     = 0x204, 0xd6, 0xfd
	recordTruthOrError                             = 0x205
	recordFormula, recordFormulaText               = 0x06, 0x207
)

// records reads a stream of records and their fields. Its first error stays,
// and from then on every field is 0.
type records struct {
	id   int
	data []byte // what is left of the current record
	rest []byte
	err  error
}

// next moves to the next record. A stream must not end before its reader stops.
func (r *records) next() bool {
	if r.err != nil {
		return false
	}
	if len(r.rest) < 4 || len(r.rest) < 4+int(binary.LittleEndian.Uint16(r.rest[2:])) {
		r.err = column.Damaged(io.ErrUnexpectedEOF)
		return false
	}
	end := 4 + int(binary.LittleEndian.Uint16(r.rest[2:]))
	r.id, r.data, r.rest = int(binary.LittleEndian.Uint16(r.rest)), r.rest[4:end], r.rest[end:]
	return true
}

// more reports whether the record has bytes left, moving on to its continuation if need be.
func (r *records) more() bool {
	for r.err == nil && len(r.data) == 0 && len(r.rest) >= 4 && binary.LittleEndian.Uint16(r.rest) == recordContinue {
		r.next()
	}
	return r.err == nil && len(r.data) > 0
}

func (r *records) need() bool {
	if !r.more() && r.err == nil {
		r.err = column.Damaged(errors.New("a record is too short"))
	}
	return r.err == nil
}

func (r *records) skip(n int) {
	for n > 0 && r.need() {
		step := min(n, len(r.data))
		r.data, n = r.data[step:], n-step
	}
}

func (r *records) bits(size int) (n uint64) {
	for i := 0; i < size && r.need(); i++ {
		n, r.data = n|uint64(r.data[0])<<(8*i), r.data[1:]
	}
	return n
}

func (r *records) uint8() int  { return int(r.bits(1)) }
func (r *records) uint16() int { return int(r.bits(2)) }
func (r *records) uint32() int { return int(r.bits(4) & (1<<31 - 1)) }

// text reads a string of a known number of characters.
func (x *xls) text(r *records, length int) string {
	if !x.biff8 {
		return x.legacyText(r, length)
	}
	if length == 0 && !r.more() { // some writers leave out the flags of an empty string
		return ""
	}
	const wide, phonetic, rich = 1, 4, 8
	flags, trailer := r.uint8(), 0
	if flags&rich != 0 {
		trailer = 4 * r.uint16()
	}
	if flags&phonetic != 0 {
		trailer += r.uint32()
	}
	var units []uint16
	for len(units) < length && r.err == nil {
		if len(r.data) == 0 { // each continuation says anew how wide its characters are
			flags = r.uint8()
			continue
		}
		units = append(units, uint16(r.bits(1+flags&wide)))
	}
	r.skip(trailer)
	return string(utf16.Decode(units))
}

func (x *xls) legacyText(r *records, length int) string {
	var text []byte
	for len(text) < length && r.err == nil {
		text = append(text, byte(r.uint8()))
	}
	page := x.codePage
	if page == nil {
		if utf8.Valid(text) {
			return string(text)
		}
		page = charmap.Windows1252
	}
	text, _ = page.NewDecoder().Bytes(text) // bad bytes become U+FFFD
	return string(text)
}

func codePage(number int) encoding.Encoding {
	return map[int]encoding.Encoding{
		437: charmap.CodePage437, 850: charmap.CodePage850, 852: charmap.CodePage852, 866: charmap.CodePage866, 874: charmap.Windows874,
		932: japanese.ShiftJIS, 936: simplifiedchinese.GBK, 949: korean.EUCKR, 950: traditionalchinese.Big5,
		1250: charmap.Windows1250, 1251: charmap.Windows1251, 1252: charmap.Windows1252, 1253: charmap.Windows1253,
		1254: charmap.Windows1254, 1255: charmap.Windows1255, 1256: charmap.Windows1256, 1257: charmap.Windows1257,
		1258: charmap.Windows1258, 10000: charmap.Macintosh, 32768: charmap.Macintosh,
	}[number]
}
