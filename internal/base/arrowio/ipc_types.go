package arrowio

import (
	"time"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

func typeOf(t arrow.DataType) column.Type {
	switch id := t.ID(); {
	case id == arrow.DICTIONARY:
		return typeOf(t.(*arrow.DictionaryType).ValueType)
	case arrow.IsInteger(id):
		return column.Int
	case id == arrow.FLOAT16, arrow.IsFloating(id), arrow.IsDecimal(id):
		return column.Float
	case id == arrow.STRING, id == arrow.LARGE_STRING, id == arrow.STRING_VIEW:
		return column.Text
	case id == arrow.DATE32, id == arrow.DATE64:
		return column.Date
	case id == arrow.TIMESTAMP:
		return column.Timestamp
	case id == arrow.TIME32, id == arrow.TIME64:
		return column.Clock
	}
	return column.Other
}

// isPeriod recognises pandas periods: counts of days, months or quarters that
// would pass for plain integers.
func isPeriod(f arrow.Field) bool {
	name, _ := f.Metadata.GetValue("ARROW:extension:name")
	return name == "pandas.period"
}

// fill sets dst to rows from to to-1 of values.
func fill(dst *column.Vector, values arrow.Array, from, to int) error {
	dst.Reset()
	dst.Type = typeOf(values.DataType())
	nullable := values.NullN() != 0
	index := func(i int) int { return i }
	rows := values
	if dict, ok := values.(*array.Dictionary); ok {
		values, index = dict.Dictionary(), dict.GetValueIndex
		nullable = nullable || values.NullN() != 0
	}
	add, err := appender(dst, values)
	if err != nil {
		return err
	}
	for i := from; i < to; i++ {
		null := nullable && (rows.IsNull(i) || values.IsNull(index(i)))
		if nullable {
			dst.Nulls = append(dst.Nulls, null)
		}
		if !null {
			add(index(i))
		}
	}
	if nullable {
		spread(dst)
	}
	return nil
}

// appender returns a function that appends element i of values to dst.
func appender(dst *column.Vector, values arrow.Array) (func(i int), error) {
	switch dst.Type {
	case column.Text:
		texts := values.(interface{ Value(int) string })
		return func(i int) { dst.Texts = append(dst.Texts, []byte(texts.Value(i))) }, nil
	case column.Int:
		value := integerAt(values)
		return func(i int) { dst.Ints = append(dst.Ints, value(i)) }, nil
	case column.Float:
		value := floatAt(values)
		return func(i int) { dst.Floats = append(dst.Floats, value(i)) }, nil
	}
	value, err := stampAt(values)
	return func(i int) { dst.Stamps = append(dst.Stamps, value(i)) }, err
}

func widened[T ~int8 | ~int16 | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32](value func(int) T) func(int) int64 {
	return func(i int) int64 { return int64(value(i)) }
}

func integerAt(values arrow.Array) func(int) int64 {
	switch a := values.(type) {
	case *array.Int8:
		return widened(a.Value)
	case *array.Int16:
		return widened(a.Value)
	case *array.Int32:
		return widened(a.Value)
	case *array.Uint8:
		return widened(a.Value)
	case *array.Uint16:
		return widened(a.Value)
	case *array.Uint32:
		return widened(a.Value)
	case *array.Uint64:
		return func(i int) int64 { return fromUnsigned(a.Value(i)) }
	}
	return values.(*array.Int64).Value
}

func floatAt(values arrow.Array) func(int) float64 {
	switch a := values.(type) {
	case *array.Float16:
		return func(i int) float64 { return float64(a.Value(i).Float32()) }
	case *array.Float32:
		return func(i int) float64 { return float64(a.Value(i)) }
	case *array.Decimal128:
		scale := a.DataType().(arrow.DecimalType).GetScale()
		return func(i int) float64 {
			x := a.Value(i)
			if low := int64(x.LowBits()); x.HighBits() == low>>63 {
				return decimal(low, scale)
			}
			return bigDecimal(x.BigInt(), scale)
		}
	case *array.Decimal256:
		scale := a.DataType().(arrow.DecimalType).GetScale()
		return func(i int) float64 { return bigDecimal(a.Value(i).BigInt(), scale) }
	}
	return values.(*array.Float64).Value
}

func stampAt(values arrow.Array) (func(int) column.Stamp, error) {
	var ticks func(int) int64
	unit, zoneName := arrow.Millisecond, ""
	switch a := values.(type) {
	case *array.Date32:
		ticks = func(i int) int64 { return int64(a.Value(i)) * column.Day * 1000 }
	case *array.Date64:
		ticks = widened(a.Value)
	case *array.Time32:
		ticks = widened(a.Value)
	case *array.Time64:
		ticks = widened(a.Value)
	case *array.Timestamp:
		ticks, zoneName = widened(a.Value), a.DataType().(*arrow.TimestampType).TimeZone
	}
	if t, ok := values.DataType().(arrow.TemporalWithUnit); ok {
		unit = t.TimeUnit()
	}
	perSecond := int64(time.Second / unit.Multiplier())
	z, err := loadZone(zoneName)
	return func(i int) column.Stamp { return z.localise(column.StampOf(ticks(i), perSecond)) }, err
}
