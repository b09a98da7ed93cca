// Package column is the vocabulary that file formats share: typed columns,
// passed along a batch of rows at a time.
package column

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"
)

// Limits on any input.
const (
	MaxRows    = 50_000_000
	MaxBytes   = 4 << 30 // after decompression
	MaxColumns = 20_000
)

// BatchRows is the most rows in a Batch.
const BatchRows = 4096

// The errors for input past a limit.
var (
	ErrTooManyRows    = errors.New("more than the limit of 50,000,000 rows: split the file")
	ErrTooLarge       = errors.New("more than the limit of 4 GiB once decompressed: keep only the columns needed")
	ErrTooManyColumns = errors.New("more than the limit of 20,000 columns: keep only the columns needed")
)

// Damaged is the error for a file that breaks the rules of its format.
func Damaged(cause error) error {
	return fmt.Errorf("the file is truncated or damaged (%.120q): download or save it again", cause.Error())
}

// NeverCalculated is the text of a sheet's cell whose formula has no stored result.
const NeverCalculated = "(formula never calculated)"

// Type is how a file stores a column.
type Type int

// Text and spreadsheet files have only Text columns.
const (
	Text      Type = iota // in Vector.Texts
	Float                 // in Vector.Floats
	Int                   // in Vector.Ints
	Date                  // in Vector.Stamps
	Timestamp             // in Vector.Stamps; written to the microsecond
	Clock                 // a time of day, in Vector.Stamps as a time on 1970-01-01
	Other                 // lists, structs and the like, which cannot be scanned
)

// Field describes a column.
type Field struct {
	Name string
	Type Type
}

// Stamp is an instant, and how far the file's clock is ahead of UTC then.
type Stamp struct {
	Unix   int64
	Nano   int32
	Offset int32 // seconds
}

// Day is the length of a day in seconds.
const Day = 86400

// StampOf converts a count of ticks since 1970.
func StampOf(ticks, perSecond int64) Stamp {
	sec, rest := ticks/perSecond, ticks%perSecond
	if rest < 0 {
		sec, rest = sec-1, rest+perSecond
	}
	return Stamp{Unix: sec, Nano: int32(rest * (1e9 / perSecond))}
}

// Wall returns the stamp that shows the same on a clock without a zone.
func (s Stamp) Wall() Stamp { return Stamp{Unix: s.Unix + int64(s.Offset), Nano: s.Nano} }

// Midnight reports whether the file's clock shows no time of day.
func (s Stamp) Midnight() bool { return s.Nano == 0 && s.Wall().Unix%Day == 0 }

// Compare orders instants.
func (s Stamp) Compare(t Stamp) int {
	switch {
	case s.Unix < t.Unix:
		return -1
	case s.Unix > t.Unix:
		return 1
	}
	return int(s.Nano - t.Nano)
}

// Time returns the instant in the file's zone, or in UTC if it has none.
func (s Stamp) Time() time.Time {
	t := time.Unix(s.Unix, int64(s.Nano))
	if s.Offset == 0 {
		return t.UTC()
	}
	return t.In(time.FixedZone("", int(s.Offset)))
}

// Format returns the file's clock in ISO 8601.
func (s Stamp) Format(timeOfDay bool) string {
	if timeOfDay {
		return s.Wall().Time().Format("2006-01-02T15:04:05.999999999")
	}
	return s.Wall().Time().Format(time.DateOnly)
}

func (s Stamp) String() string { return s.Format(!s.Midnight()) }

// Vector is a run of one column's cells, held in the slice that its Type names.
type Vector struct {
	Type   Type
	Texts  [][]byte
	Floats []float64
	Ints   []int64
	Stamps []Stamp
	Nulls  []bool // empty when no cell is null
}

// Len returns the number of cells.
func (v *Vector) Len() int { return len(v.Texts) + len(v.Floats) + len(v.Ints) + len(v.Stamps) }

// Reset empties v and keeps its memory.
func (v *Vector) Reset() {
	v.Texts, v.Floats, v.Ints, v.Stamps, v.Nulls = v.Texts[:0], v.Floats[:0], v.Ints[:0], v.Stamps[:0], v.Nulls[:0]
}

// Slice returns a view of cells from to to-1.
func (v *Vector) Slice(from, to int) Vector {
	return Vector{v.Type, cut(v.Texts, from, to), cut(v.Floats, from, to), cut(v.Ints, from, to),
		cut(v.Stamps, from, to), cut(v.Nulls, from, to)}
}

func cut[T any](s []T, from, to int) []T {
	if len(s) == 0 {
		return nil
	}
	return s[from:to]
}

// Null reports whether cell i is a null or a NaN.
func (v *Vector) Null(i int) bool {
	return len(v.Nulls) > 0 && v.Nulls[i] || v.Type == Float && math.IsNaN(v.Floats[i])
}

// Text returns cell i as a text file would spell it.
func (v *Vector) Text(i int) []byte {
	switch {
	case v.Null(i):
		return nil
	case v.Type == Text:
		return v.Texts[i]
	case v.Type == Float:
		return AppendFloat(nil, v.Floats[i])
	case v.Type == Int:
		return strconv.AppendInt(nil, v.Ints[i], 10)
	case v.Type == Clock:
		return v.Stamps[i].Time().AppendFormat(nil, "15:04:05.999999999")
	}
	return []byte(v.Stamps[i].String())
}

// AppendFloat appends the shortest text that reads back as x, with an exponent
// only at extreme sizes.
func AppendFloat(dst []byte, x float64) []byte {
	format := byte('f')
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		format = 'e'
	}
	return strconv.AppendFloat(dst, x, format, -1, 64)
}

// Quote quotes a cell or a name for a message, cut short if it is long.
func Quote[T string | []byte](text T) string {
	const longest = 60
	if runes := []rune(string(text)); len(runes) > longest {
		return fmt.Sprintf("%q…", string(runes[:longest]))
	}
	return fmt.Sprintf("%q", text)
}
