package portfolio

import (
	"fmt"
	"time"
)

// The largest portfolio that [Run] takes.
const (
	MaxPositions   = 100_000
	MaxUnderlyings = 2_000
)

// Instrument is what a position holds.
type Instrument string

// A future is worth 0 and gains like stock. A digital pays 1 when the price ends
// strictly beyond the strike.
const (
	Stock       Instrument = "stock"
	Future      Instrument = "future"
	Call        Instrument = "call"
	Put         Instrument = "put"
	DigitalCall Instrument = "digital-call"
	DigitalPut  Instrument = "digital-put"
)

// Position is one row of a portfolio.
type Position struct {
	// Row is its row in the user's file, for messages. The default is its place in the list, from 1.
	Row int
	// ID is the user's own name for it, if any.
	ID         string
	Underlying string
	Instrument Instrument // default Stock
	Quantity   float64    // negative is short
	Multiplier float64    // default 1
	// Labels are what [Study.By] can group by.
	Labels map[string]string

	Strike float64
	// An option needs one of these: the date of its expiry, the calendar days
	// until then, or the rows of history until then.
	Expiry      time.Time
	Days, Steps *float64
	American    bool
	Dividend    float64 // annual continuous yield
	// Vol is an option's annual implied volatility, as a fraction. Without it,
	// Price implies it. Zero is not given.
	Vol float64
	// Price is the market price of one unit, before the multiplier. A stock's or a
	// future's is only compared with the history's. Zero is not given.
	Price float64
}

// name is how a message points to the position.
func (p *Position) name() string {
	if p.ID == "" {
		return fmt.Sprintf("row %d", p.Row)
	}
	return fmt.Sprintf("row %d (%q)", p.Row, p.ID)
}
