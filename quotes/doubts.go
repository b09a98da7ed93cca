package quotes

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/input/chain"
	"github.com/hedgelab/hedgelab/internal/input/listed"
	"github.com/hedgelab/hedgelab/internal/input/table"
	"github.com/hedgelab/hedgelab/notice"
)

// notices returns what is doubtful in the data, for a study of all their dates.
func (h *History) notices() notice.List {
	return slices.Concat(h.noticesOn(0, h.Len()-1), h.splitNotices(), withoutNil(h.shiftedUnderlying()))
}

// noticesOn returns what is doubtful even if only the dates from first to last are studied, each by itself.
func (h *History) noticesOn(first, last int) notice.List {
	return slices.Concat(h.read.Notices, h.priceNotices,
		withoutNil(h.mostlyUnquoted(), h.repeatedDates(first, last), h.scatteredDates(), h.strayUnderlying(), h.oddRoots(), h.adjustedRoots()))
}

func withoutNil(notices ...*notice.Notice) notice.List {
	return slices.DeleteFunc(notices, func(n *notice.Notice) bool { return n == nil })
}

// checkForwards refuses quotes in which nothing has a volatility, whatever the settings.
func (h *History) checkForwards() error {
	if h.Len() == 0 {
		return errNoHistory
	}
	for date := range h.Len() {
		if _, ok := h.nearestForward(date); ok {
			return nil
		}
	}
	return notice.Errorf("no expiry has a forward on any date: that takes a call and a put at one strike, both with a bid and an ask, so keep both kinds, and some that are in the money")
}

// mostlyUnquoted finds a chain saved while the market was shut, when the few quotes left are stale.
func (h *History) mostlyUnquoted() *notice.Notice {
	c := h.chain
	if c.NoAsk+c.Crossed <= c.Usable+c.NoBid {
		return nil
	}
	return notice.New("most options have no ask, or one below their bid, as when a chain is saved after hours: the volatilities may rest on stale quotes, far from the money")
}

// compareDates counts the options that are quoted on a date and on the one before, and those of them
// whose quotes have changed. It stops once enough have.
func (h *History) compareDates(date, enough int) (common, changed int) {
	today, before := &h.chain.Dates[date], &h.chain.Dates[date-1]
	for _, now := range today.Slices {
		at, found := before.Find(now.Series)
		if !found {
			continue
		}
		then := before.Slices[at].Strikes
		for _, s := range now.Strikes {
			for len(then) > 0 && then[0].Strike < s.Strike {
				then = then[1:]
			}
			if len(then) == 0 || then[0].Strike != s.Strike {
				continue
			}
			for _, q := range [][2]chain.Quote{{s.Call, then[0].Call}, {s.Put, then[0].Put}} {
				if q[0].Usable() && q[1].Usable() {
					common++
					if q[0] != q[1] {
						changed++
					}
				}
			}
			if changed > enough {
				return common, changed
			}
		}
	}
	return common, changed
}

// repeatedDates finds the copies that vendors file for holidays.
func (h *History) repeatedDates(first, last int) *notice.Notice {
	const oneIn = 100 // options may differ in a copy, by late corrections
	var repeats []chain.Day
	for date := max(first, 1); date <= last; date++ {
		options := 0
		for _, s := range h.chain.Dates[date].Slices {
			options += 2 * len(s.Strikes)
		}
		if common, changed := h.compareDates(date, options/oneIn); common > 0 && changed <= common/oneIn {
			repeats = append(repeats, h.day(date))
		}
	}
	if repeats == nil {
		return nil
	}
	return notice.New("the quotes of %s repeat those of the date before, as a holiday's may: they count as a day on which nothing moved", table.List(repeats, chain.Day.String))
}

// scatteredDates finds one day's options filed under the dates of their last trades.
func (h *History) scatteredDates() *notice.Notice {
	shared := false
	for date := 1; date < h.Len(); date++ {
		if common, _ := h.compareDates(date, 0); common > 0 {
			return nil
		}
		shared = shared || slices.ContainsFunc(h.chain.Dates[date].Slices, func(s chain.Slice) bool {
			_, found := h.chain.Dates[date-1].Find(s.Series)
			return found
		})
	}
	if !shared || h.read.DateFrom != chain.FromColumn {
		return nil
	}
	return notice.New("no option is quoted on two dates running, so the dates may be those of last trades: if so, give {map} date=none and the quotes' own date with {date}")
}

// How far rates and dividends can put the nearest forward from the underlying, and how far they do as a rule.
const mostBasis, usualBasis = 0.05, 0.005

func (h *History) strayUnderlying() *notice.Notice {
	var first string
	var gaps []float64
	count := 0
	for date := range h.Len() {
		day := h.day(date)
		days, prices := h.pricesUpTo(day)
		last := len(days) - 1
		if last < 0 || days[last] != day {
			continue
		}
		forward, ok := h.nearestForward(date)
		if !ok {
			continue
		}
		gaps = append(gaps, prices[last]/forward-1)
		if math.Abs(prices[last]/forward-1) > mostBasis {
			first = cmp.Or(first, fmt.Sprintf("%v (%.6g against %.6g)", day, prices[last], forward))
			count++
		}
	}
	if gap := chain.Median(gaps); count == 0 && h.adjustedPrices && gap < -usualBasis {
		return notice.New("{source} has adjusted closes, which lie %.1f%% below the nearest forwards: options settle at the plain close", -100*gap)
	}
	if count == 0 {
		return nil
	}
	return notice.New("on %d of the %d dates the underlying's price is over %g%% from the nearest forward, first on %s: it may be adjusted for dividends or splits, or be another's",
		count, h.Len(), 100*mostBasis, first)
}

// shiftedUnderlying finds prices that are filed a date late or early, as a vendor's "previous close" is.
func (h *History) shiftedUnderlying() *notice.Notice {
	const fewestChanges, clearly = 10, 2
	// As logs, which are infinite where there is none.
	spots, forwards := make([]float64, h.Len()), make([]float64, h.Len())
	for date := range h.Len() {
		forward, _ := h.nearestForward(date)
		spots[date], forwards[date] = math.Inf(-1), math.Log(forward)
		if i, found := slices.BinarySearch(h.priceDays, h.day(date)); found {
			spots[date] = math.Log(h.prices[i])
		}
	}
	miss := func(lag int) float64 {
		var misses []float64
		for date := 2; date < h.Len()-1; date++ {
			if m := math.Abs(spots[date] - spots[date-1] - (forwards[date-lag] - forwards[date-lag-1])); m < math.Inf(1) {
				misses = append(misses, m)
			}
		}
		if len(misses) < fewestChanges {
			return math.NaN()
		}
		return chain.Median(misses)
	}
	const text = "the underlying's prices move with the forwards of the date %s, so they seem to be filed a date %s: options would settle at the wrong one, unless {source} gives each date's own"
	switch inStep := miss(0); {
	case clearly*miss(1) < inStep:
		return notice.New(text, "before", "late")
	case clearly*miss(-1) < inStep:
		return notice.New(text, "after", "early")
	}
	return nil
}

// nearestForward is that of the first expiry that has one and days left.
func (h *History) nearestForward(date int) (float64, bool) {
	d := &h.chain.Dates[date]
	for i := range d.Slices {
		if s := newSmile(d.Day, &d.Slices[i], h.rate); s.days > 0 && s.forward > 0 {
			return s.forward, true
		}
	}
	return 0, false
}

func (h *History) oddRoots() *notice.Notice {
	if len(h.chain.OddRoots) == 0 {
		return nil
	}
	return notice.New("the calls and puts of root %s do not keep put-call parity, so they may be no plain options: leave them out with {where} %s",
		table.List(h.chain.OddRoots, column.Quote), column.Quote("root!="+h.chain.OddRoots[0]))
}

func (h *History) roots() (roots []string) {
	seen := map[string]bool{}
	for _, d := range h.chain.Dates {
		for _, s := range d.Slices {
			if !seen[s.Root] {
				seen[s.Root], roots = true, append(roots, s.Root)
			}
		}
	}
	return roots
}

func (h *History) adjustedRoots() *notice.Notice {
	adjusted := slices.DeleteFunc(h.roots(), func(root string) bool { return !listed.Adjusted(root) })
	if len(adjusted) == 0 {
		return nil
	}
	return notice.New("root %s is adjusted, so what its contracts deliver is not known: leave them out with {where} %s",
		table.List(adjusted, column.Quote), column.Quote("root!="+adjusted[0]))
}

// mostVolShift is the share of themselves by which a wrong rate may move volatilities without a warning.
const mostVolShift = 0.01

// rateNotice warns if the rate that parity shows would move the volatilities of expiries up to maxDays
// away. A volatility moves about as its option's undiscounted price does. It may return nil.
func (h *History) rateNotice(minDays, maxDays int) *notice.Notice {
	const mostDates = 24
	var readings []parityRate
	var longest []float64
	for date := h.Len() - 1; date >= 0; date -= h.Len()/mostDates + 1 {
		years := 0.0
		for _, s := range h.Smiles(date) {
			if s.forward > 0 && minDays <= s.days && s.days <= maxDays {
				years = s.years
			}
			if reading, ok := s.parityRate(); ok {
				readings = append(readings, reading)
			}
		}
		longest = append(longest, years)
	}
	if len(readings) == 0 {
		return nil
	}
	low, middle, high := quartiles(readings)
	shift := math.Abs(math.Expm1((middle - h.rate) * chain.Median(longest)))
	// Early exercise steepens the slope, which then shows too low a rate.
	if shift <= mostVolShift || low <= h.rate && h.rate <= high || middle < h.rate && h.mayBeAmerican() {
		return nil
	}
	return notice.New("put-call parity shows an interest rate of about %.1f%%, not %.4g%%, which would move the longest volatilities used by %.1f%% of themselves: give it with {rate}",
		100*middle, 100*h.rate, 100*shift)
}

// parityRate is the rate by which one expiry's calls less puts are discounted. A longer one tells it better.
type parityRate struct{ rate, years float64 }

func (s Smile) parityRate() (parityRate, bool) {
	// Far from the forward one of the pair is deep in the money, and seldom quoted with care.
	const reach, fewestPairs, fewestDays = 1.25, 4, 7
	slope, _, pairs := chain.Parity(s.strikes, s.forward/reach, s.forward*reach)
	if pairs < fewestPairs || s.days < fewestDays || slope <= 0 {
		return parityRate{}, false
	}
	return parityRate{-math.Log(slope) / s.years, s.years}, true
}

// quartiles weighs each rate by its years.
func quartiles(readings []parityRate) (low, middle, high float64) {
	slices.SortFunc(readings, func(a, b parityRate) int { return cmp.Compare(a.rate, b.rate) })
	running := make([]float64, len(readings))
	total := 0.0
	for i, r := range readings {
		total += r.years
		running[i] = total
	}
	at := func(share float64) float64 {
		i, _ := slices.BinarySearch(running, share*total)
		return readings[i].rate
	}
	return at(0.25), at(0.5), at(0.75)
}

// mayBeAmerican goes by the file's word, and else takes all but options on cash indices and coins to be.
func (h *History) mayBeAmerican() bool {
	if h.read.Style != chain.Unstated {
		return h.read.Style&chain.American != 0
	}
	return !h.onIndexOrCoin()
}

// onIndexOrCoin goes by the names of the underlying and the roots, and by prices in coins.
func (h *History) onIndexOrCoin() bool {
	return h.chain.CoinDates > 0 || listed.European(h.read.Underlying) || slices.ContainsFunc(h.roots(), listed.European)
}

// assumptions returns what every result on these quotes rests on.
func (h *History) assumptions() (texts []string) {
	if h.madeUp {
		texts = append(texts, sampleAssumption())
	}
	texts = append(texts, fmt.Sprintf("forwards come from put-call parity and volatilities from mids by Black's formula, at an interest rate of %.4g%% and 365 days to a year", 100*h.rate))
	if h.mayBeAmerican() {
		text := "early exercise is not modelled, which lowers the forward of a long American option"
		if h.read.Style == chain.Unstated {
			text += ", as these may be"
		}
		texts = append(texts, text)
	}
	return texts
}
