package report

// Ledger is one strategy's account of one path.
type Ledger struct {
	Strategy string `json:"strategy"`
	// Start names a window as in [Window], and a simulated path by its number from 0.
	Start   string  `json:"start"`
	Entries []Entry `json:"entries"`
}

// Entry is one date of a [Ledger]. Price is the real one, and amounts are in the
// study's discounted units. The parts less the fee add up to PnL.
type Entry struct {
	Step    int     `json:"step"`
	Date    string  `json:"date,omitempty"`
	Price   float64 `json:"price"`
	Holding float64 `json:"holding"` // after the trade
	Trade   float64 `json:"trade"`
	Fee     float64 `json:"fee"`
	Mark    float64 `json:"mark"` // the value of what was written
	PnL     float64 `json:"pnl"`

	DeltaPnL float64 `json:"delta_pnl"` // the net delta times the move
	GammaPnL float64 `json:"gamma_pnl"`
	ThetaPnL float64 `json:"theta_pnl"`
	VegaPnL  float64 `json:"vega_pnl"`
	OtherPnL float64 `json:"other_pnl"`
}
