package textreport

import (
	"math"
	"strconv"
	"strings"

	"github.com/hedgelab/hedgelab/report"
)

// missing stands in a table for a figure that cannot be given.
const missing = "n/a"

// Number shows about four significant digits, and four decimals near 1.
func Number(x float64) string { return like(x, x) }

// like shows x with the decimals that suit the size of another number.
func like(x, other float64) string {
	size := math.Abs(other)
	if size == 0 {
		size = math.Abs(x)
	}
	if x == 0 {
		return "0"
	}
	if size < 1e-5 || max(size, math.Abs(x)) >= 1e12 {
		return strconv.FormatFloat(x, 'e', 3, 64)
	}
	decimals := 4 - int(math.Floor(math.Log10(size)))
	if size < 1 {
		decimals--
	}
	return strconv.FormatFloat(x, 'f', max(decimals, 0), 64)
}

// Interval shows an estimate's 95% interval.
func Interval(e report.Estimate) string {
	if e.Low == nil || e.High == nil {
		return missing
	}
	size := max(math.Abs(e.Value), (*e.High-*e.Low)/2)
	return "[" + like(*e.Low, size) + ", " + like(*e.High, size) + "]"
}

// Difference shows a variance difference, after "~" if it may be noise.
func Difference(c report.Comparison) string {
	text := Number(c.VarianceDifference.Value)
	if c.VarianceDifference.Value > 0 {
		text = "+" + text
	}
	if c.IsNoise() {
		return "~" + text
	}
	return text
}

// Count shows a whole number with commas between thousands.
func Count(n int64) string {
	digits := strconv.FormatInt(n, 10)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Level shows a level as a percentage.
func Level(level float64) string { return percent(level, 12) }

func percent(share float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(100*share, 'g', digits, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64) + "%"
}

// PValue shows a p-value.
func PValue(p float64) string {
	if p < 1e-4 {
		return "<0.0001"
	}
	return strconv.FormatFloat(p, 'f', 4, 64)
}

// TailIndex shows a tail index and its interval.
func TailIndex(t report.TailIndex) (value, interval string) {
	if t.Value == nil {
		return missing, missing
	}
	short := func(x float64) string { return strconv.FormatFloat(x, 'f', 2, 64) }
	if t.Low == nil || t.High == nil {
		return short(*t.Value), missing
	}
	return short(*t.Value), "[" + short(*t.Low) + ", " + short(*t.High) + "]"
}

func optional(x *float64, show func(float64) string, otherwise string) string {
	if x == nil {
		return otherwise
	}
	return show(*x)
}

// Full shows every digit, without an exponent unless the number is extreme.
func Full(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

func joinWithAnd(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}
