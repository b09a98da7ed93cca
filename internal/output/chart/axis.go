package chart

import (
	"math"
	"strconv"
	"strings"

	"github.com/hedgelab/hedgelab/internal/base/limit"
)

// Axis is fitted to the data unless Min and Max differ.
type Axis struct {
	Label    string
	Log      bool
	Min, Max float64
	// Ticks, if set, replace the round numbers.
	Ticks []Tick
}

// Tick is a labelled place on an axis.
type Tick struct {
	Value float64
	Label string
}

// place is not finite for a value that the axis cannot show.
func (a Axis) place(value float64) float64 {
	if a.Log {
		return math.Log10(value)
	}
	return value
}

// extent is a range of placed values.
type extent struct{ low, high float64 }

func emptyExtent() extent { return extent{math.Inf(1), math.Inf(-1)} }

func (e *extent) include(x float64) { e.low, e.high = min(e.low, x), max(e.high, x) }

// padded leaves room around the data, and is never too narrow to be divided up.
func (e extent) padded() extent {
	if e.low > e.high {
		return extent{0, 1}
	}
	margin := (e.high - e.low) / 30
	if size := max(-e.low, e.high); size < 1e-290 {
		margin = 1
	} else if margin < size*1e-11 {
		margin = size / 10
	}
	return extent{e.low - margin, e.high + margin}
}

func (a Axis) scale(data extent, mostTicks int) scale {
	shown := extent{a.place(a.Min), a.place(a.Max)}
	if !(shown.low < shown.high) || !limit.Finite(shown.high-shown.low) {
		shown = data.padded()
	}
	var inside []Tick
	for _, tick := range a.ticks(shown, max(mostTicks, 3)) {
		tick.Value = a.place(tick.Value)
		if tick.Value >= shown.low && tick.Value <= shown.high {
			inside = append(inside, tick)
		}
	}
	return scale{shown, a.Label, inside}
}

func (a Axis) ticks(shown extent, most int) []Tick {
	switch {
	case a.Ticks != nil:
		return a.Ticks
	case !a.Log:
		return roundTicks(shown, most)
	case shown.high-shown.low < 1:
		return roundTicks(extent{math.Pow(10, shown.low), math.Pow(10, shown.high)}, most)
	}
	return decadeTicks(shown, most)
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least size.
func roundStep(size float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(size)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= size {
			return factor * power
		}
	}
	return 10 * power
}

func roundTicks(e extent, most int) []Tick {
	step := roundStep((e.high - e.low) / float64(most))
	if e.high-e.low < 2*step {
		step = roundStep(step / 2.6)
	}
	// Long labels need more room than a tick is given.
	if len(tickLabel(math.Floor(e.high/step)*step)) > 7 && most > 3 {
		return roundTicks(e, 3)
	}
	var ticks []Tick
	for i := range 2*most + 1 {
		ticks = append(ticks, NumberTick((math.Ceil(e.low/step)+float64(i))*step))
	}
	return ticks
}

func decadeTicks(e extent, most int) []Tick {
	decades := e.high - e.low
	factors, stride := []float64{1}, math.Ceil(decades/float64(most))
	if 3*decades <= float64(most)+1 {
		factors = []float64{1, 2, 5}
	} else if decades < 2.5 {
		factors = []float64{1, 3}
	}
	var ticks []Tick
	for power := math.Floor(e.low/stride) * stride; power <= e.high; power += stride {
		for _, factor := range factors {
			ticks = append(ticks, NumberTick(factor*math.Pow(10, power)))
		}
	}
	return ticks
}

// NumberTick is labelled with its own value.
func NumberTick(value float64) Tick { return Tick{Value: value, Label: tickLabel(value)} }

// tickLabel drops the digits that only rounding put there.
func tickLabel(value float64) string {
	if value == 0 {
		return "0"
	}
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 13, 64), 64)
	format := byte('f')
	if size := math.Abs(value); size < 1e-3 || size >= 1e6 {
		format = 'e'
	}
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−").Replace(strconv.FormatFloat(value, format, -1, 64))
}
