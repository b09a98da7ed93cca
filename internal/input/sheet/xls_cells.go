package sheet

import (
	"cmp"
	"errors"
	"math"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

func (x *xls) readSheet(stream []byte, g *grid) error {
	r := &records{rest: stream}
	if r.next() && r.id != recordBegin {
		return column.Damaged(errors.New("a sheet has no beginning"))
	}
	var row, col int // of the last cell, to which a formula's text belongs
	for depth := 1; depth > 0 && g.err == nil && r.next(); {
		switch {
		case r.id == recordBegin: // a chart, which keeps copies of cells
			depth++
		case r.id == recordEnd:
			depth--
		case depth > 1:
		case r.id == recordFormulaText:
			g.text(row, col, x.text(r, r.uint16()))
		case isCell(r.id):
			row, col = r.uint16(), r.uint16()
			x.readCell(r, g, row, col)
		default:
			x.readStyle(r)
		}
	}
	return cmp.Or(r.err, g.err)
}

func isCell(id int) bool {
	switch id {
	case recordNumber, recordRK, recordManyRK, recordLabel, recordRichLabel, recordShared, recordTruthOrError, recordFormula:
		return true
	}
	return false
}

func (x *xls) readCell(r *records, g *grid, row, col int) {
	switch f := x.styles.format(r.uint16()); r.id {
	case recordNumber:
		g.number(row, col, math.Float64frombits(r.bits(8)), f)
	case recordRK, recordManyRK:
		g.number(row, col, unpackRK(uint32(r.bits(4))), f)
		for r.id == recordManyRK && len(r.data) >= 6 {
			col, f = col+1, x.styles.format(r.uint16())
			g.number(row, col, unpackRK(uint32(r.bits(4))), f)
		}
	case recordLabel, recordRichLabel:
		g.text(row, col, x.text(r, r.uint16()))
	case recordShared:
		if i := r.uint32(); i < len(x.strings) {
			g.text(row, col, x.strings[i])
		} else {
			g.err = column.Damaged(errors.New("a cell refers to text that is missing"))
		}
	case recordTruthOrError:
		if value, isError := r.uint8(), r.uint8() != 0; isError {
			g.text(row, col, errorText(value))
		} else {
			g.truth(row, col, value != 0)
		}
	case recordFormula:
		readResult(r, g, row, col, f)
	}
}

// unpackRK reads a number in 30 bits: an integer or the start of a float, perhaps in hundredths.
func unpackRK(rk uint32) float64 {
	x := math.Float64frombits(uint64(rk&^3) << 32)
	if rk&2 != 0 {
		x = float64(int32(rk) >> 2)
	}
	if rk&1 != 0 {
		x /= 100
	}
	return x
}

// readResult reads what a formula last gave: a float, or a tagged value in the bits of a NaN.
func readResult(r *records, g *grid, row, col int, f format) {
	const tagTruth, tagError, tagEmpty, calculateOnLoad = 1, 2, 3, 2
	bits, options := r.bits(8), r.uint16()
	tagged, tag, value := bits>>48 == 0xffff, bits&0xff, int(bits>>16&0xff)
	g.formula(row, col, tagged && tag == tagEmpty || bits == 0 && options&calculateOnLoad != 0)
	switch {
	case !tagged:
		g.number(row, col, math.Float64frombits(bits), f)
	case tag == tagTruth:
		g.truth(row, col, value != 0)
	case tag == tagError:
		g.text(row, col, errorText(value))
	}
}

func errorText(code int) string {
	texts := map[int]string{0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
	return cmp.Or(texts[code], "#ERROR!")
}
