package quotes

import (
	"context"
	"encoding/json"
	"math"
	"time"

	"github.com/hedgelab/hedgelab/internal/base/version"
	"github.com/hedgelab/hedgelab/internal/input/chain"
	"github.com/hedgelab/hedgelab/notice"
	"github.com/hedgelab/hedgelab/report"
)

// constantDays is the life of the volatilities that are followed from date to date, as the VIX's is.
const constantDays = 30

// Summary is what [History.Summarize] finds. Volatilities are annual fractions, and nil where there is none.
type Summary struct {
	Schema int `json:"schema"`
	// Settings are the flags of the backtest command that made the result, if one did.
	Settings map[string]json.RawMessage `json:"settings"`
	Input    Reading                    `json:"input"`
	// Rows, Usable and Dates are those of Input.
	Rows   int `json:"rows"`
	Usable int `json:"usable"`
	Dates  int `json:"dates"`
	// Date is the one whose expiries are shown, in ISO 8601, and ATMVol and SwapVol are its own for 30 days.
	Date    string   `json:"date"`
	ATMVol  *float64 `json:"atm_vol"`
	SwapVol *float64 `json:"swap_vol"`
	// Expiries are those with a forward and days left, nearest first.
	Expiries []ExpirySummary `json:"expiries"`
	ByDate   []DateSummary   `json:"by_date"`

	Assumptions []string `json:"assumptions"`
	// Warnings are the Notices in their plain spelling.
	Warnings []string    `json:"warnings"`
	Notices  notice.List `json:"-"`
	Version  string      `json:"version"` // of hedgelab
}

// ExpirySummary is a [Smile] in a result.
type ExpirySummary struct {
	Expiry  string   `json:"expiry"`
	Root    string   `json:"root"`
	Days    int      `json:"days"`
	Forward float64  `json:"forward"`
	ATMVol  *float64 `json:"atm_vol"`
	SwapVol *float64 `json:"swap_vol"`
	// Strikes are those that have a volatility, and Vols is in line with them.
	Strikes []float64 `json:"strikes"`
	Vols    []float64 `json:"vols"`
}

// DateSummary is one date's volatilities for 30 days, and the forward of its nearest expiry.
type DateSummary struct {
	Date    string   `json:"date"`
	ATMVol  *float64 `json:"atm_vol"`
	SwapVol *float64 `json:"swap_vol"`
	Forward *float64 `json:"forward"`
}

func optional(x float64, ok bool) *float64 {
	if !ok {
		return nil
	}
	return &x
}

// dateOrLast finds a date that the history must have. The zero time stands for the last.
func (h *History) dateOrLast(t time.Time) (int, error) {
	if h.Len() == 0 {
		return 0, errNoHistory
	}
	if t.IsZero() {
		return h.Len() - 1, nil
	}
	date, found := h.Find(t)
	asked := notice.Value(chain.DayOf(t).String())
	switch {
	case found:
		return date, nil
	case date == 0 || date == h.Len():
		return 0, notice.Errorf("{date} %s has no quotes: they run from %v to %v", asked, h.day(0), h.day(h.Len()-1))
	}
	return 0, notice.Errorf("{date} %s has no quotes: the nearest dates that do are %v and %v", asked, h.day(date-1), h.day(date))
}

// Summarize gives the smiles of one date, or of the last for the zero time, and every date's volatilities for 30 days.
func (h *History) Summarize(ctx context.Context, on time.Time) (*Summary, error) {
	shown, err := h.dateOrLast(on)
	if err != nil {
		return nil, err
	}
	in := h.Reading()
	s := &Summary{
		Schema: report.Schema, Settings: map[string]json.RawMessage{}, Input: in, Rows: in.Rows, Usable: in.Usable, Dates: in.Dates,
		Date: h.day(shown).String(), Expiries: []ExpirySummary{}, Assumptions: h.assumptions(), Notices: h.notices(), Version: version.Number,
	}
	for date := range h.Len() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		smiles := h.Smiles(date)
		s.ByDate = append(s.ByDate, DateSummary{
			Date: h.day(date).String(), Forward: optional(h.nearestForward(date)),
			ATMVol: optional(interpolate(smiles, constantDays, Smile.ATMVol)), SwapVol: optional(interpolate(smiles, constantDays, Smile.SwapVol)),
		})
	}
	s.ATMVol, s.SwapVol = s.ByDate[shown].ATMVol, s.ByDate[shown].SwapVol
	for _, smile := range h.Smiles(shown) {
		if smile.forward > 0 && smile.days > 0 {
			s.Expiries = append(s.Expiries, smile.summary())
		}
	}
	if len(s.Expiries) == 0 {
		s.Notices.Add("no expiry after %s has a forward, which takes a call and a put at one strike, both with a bid and an ask", s.Date)
	}
	if n := h.rateNotice(1, math.MaxInt); n != nil {
		s.Notices = append(s.Notices, n)
	}
	s.Warnings = s.Notices.Words(notice.Plain)
	return s, nil
}

func (s Smile) summary() ExpirySummary {
	e := ExpirySummary{
		Expiry: s.series.Expiry.String(), Root: s.series.Root, Days: s.days, Forward: s.forward,
		ATMVol: optional(s.ATMVol()), SwapVol: optional(s.SwapVol()), Strikes: []float64{}, Vols: []float64{},
	}
	for i := range s.strikes {
		if vol, ok := s.Vol(i); ok {
			e.Strikes, e.Vols = append(e.Strikes, s.Strike(i)), append(e.Vols, vol)
		}
	}
	return e
}
