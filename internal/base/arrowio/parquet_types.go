package arrowio

import (
	"encoding/binary"
	"math"
	"math/big"
	"time"

	"github.com/apache/arrow/go/v17/arrow/float16"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

// julian1970 is the Julian day number of 1970-01-01, the calendar of INT96.
const julian1970 = 2440588

// converter turns the stored bytes of one Parquet value into a cell.
type converter struct {
	typ   column.Type
	width int // of a stored value; 0 when each carries its length
	add   func(dst *column.Vector, stored []byte)
}

func converterFor(c *schema.Column, z *zone) converter {
	if c.MaxRepetitionLevel() > 0 {
		return converter{typ: column.Other}
	}
	switch c.PhysicalType() {
	case parquet.Types.Double:
		return floats(8, func(b []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b)) })
	case parquet.Types.Float:
		return floats(4, func(b []byte) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(b))) })
	case parquet.Types.Int32:
		return integerConverter(4, c.LogicalType(), z)
	case parquet.Types.Int64:
		return integerConverter(8, c.LogicalType(), z)
	case parquet.Types.Int96:
		return stamps(column.Timestamp, 12, func(b []byte) column.Stamp {
			s := column.StampOf(signed(b[:8]), 1e9)
			s.Unix += (signed(b[8:]) - julian1970) * column.Day
			return z.localise(s)
		})
	case parquet.Types.ByteArray:
		return bytesConverter(0, c.LogicalType())
	case parquet.Types.FixedLenByteArray:
		return bytesConverter(c.TypeLength(), c.LogicalType())
	}
	return converter{typ: column.Other}
}

func integerConverter(width int, logical schema.LogicalType, z *zone) converter {
	switch t := logical.(type) {
	case *schema.DecimalLogicalType:
		scale := t.Scale()
		return floats(width, func(b []byte) float64 { return decimal(signed(b), scale) })
	case schema.DateLogicalType:
		return stamps(column.Date, width, func(b []byte) column.Stamp { return column.Stamp{Unix: signed(b) * column.Day} })
	case *schema.TimestampLogicalType:
		ticks := ticksPerSecond(t.TimeUnit())
		return stamps(column.Timestamp, width, func(b []byte) column.Stamp { return z.localise(column.StampOf(signed(b), ticks)) })
	case *schema.TimeLogicalType:
		ticks := ticksPerSecond(t.TimeUnit())
		return stamps(column.Clock, width, func(b []byte) column.Stamp { return column.StampOf(signed(b), ticks) })
	case *schema.IntLogicalType:
		if !t.IsSigned() {
			return unsignedConverter(width)
		}
	}
	return converter{column.Int, width, func(dst *column.Vector, b []byte) { dst.Ints = append(dst.Ints, signed(b)) }}
}

func unsignedConverter(width int) converter {
	return converter{column.Int, width, func(dst *column.Vector, b []byte) {
		dst.Ints = append(dst.Ints, fromUnsigned(bitsAt(b, 0, 8*width)))
	}}
}

func fromUnsigned(x uint64) int64 {
	if x > math.MaxInt64 {
		panic(refusal("an unsigned integer is above 2^63: save the column as floats"))
	}
	return int64(x)
}

func bytesConverter(width int, logical schema.LogicalType) converter {
	switch t := logical.(type) {
	case *schema.DecimalLogicalType:
		scale := t.Scale()
		return floats(width, func(b []byte) float64 { return bigEndianDecimal(b, scale) })
	case schema.Float16LogicalType:
		return floats(width, func(b []byte) float64 { return float64(float16.FromLEBytes(b).Float32()) })
	case schema.StringLogicalType, schema.EnumLogicalType, schema.NoLogicalType:
		return converter{column.Text, width, func(dst *column.Vector, b []byte) { dst.Texts = append(dst.Texts, b) }}
	}
	return converter{typ: column.Other}
}

func floats(width int, value func([]byte) float64) converter {
	return converter{column.Float, width, func(dst *column.Vector, b []byte) { dst.Floats = append(dst.Floats, value(b)) }}
}

func stamps(typ column.Type, width int, value func([]byte) column.Stamp) converter {
	return converter{typ, width, func(dst *column.Vector, b []byte) { dst.Stamps = append(dst.Stamps, value(b)) }}
}

func signed(b []byte) int64 {
	if len(b) == 4 {
		return int64(int32(binary.LittleEndian.Uint32(b)))
	}
	return int64(binary.LittleEndian.Uint64(b))
}

func ticksPerSecond(unit schema.TimeUnitType) int64 {
	switch unit {
	case schema.TimeUnitMillis:
		return int64(time.Second / time.Millisecond)
	case schema.TimeUnitMicros:
		return int64(time.Second / time.Microsecond)
	}
	return int64(time.Second)
}

// bigEndianDecimal reads a two's-complement integer of any length.
func bigEndianDecimal(b []byte, scale int32) float64 {
	small := int64(int8(b[0]))
	for _, c := range b[1:] {
		if small >= 1<<55 || small < -1<<55 {
			wide := new(big.Int).SetBytes(b)
			if small < 0 {
				wide.Sub(wide, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
			}
			return bigDecimal(wide, scale)
		}
		small = small<<8 | int64(c)
	}
	return decimal(small, scale)
}
