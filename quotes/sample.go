package quotes

import (
	"fmt"
	"math"
	"strconv"
	"sync"
	"time"

	"github.com/hedgelab/hedgelab/internal/engine/synthetic"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
)

// Sample is the source name of a made-up chain: three years of European options at Heston's prices,
// with spreads around them. It shows how the tools work, and says nothing of any real market.
// Write "./made-up" for a file of that name.
const Sample = "made-up"

var (
	sampleMarket = market.Heston{Vol: 0.2, Reversion: 3, VolOfVol: 0.4, Correlation: -0.7}
	sampleChain  = synthetic.Chain{Seed: 2, Dates: 3 * 261, Spot: 400, Spread: 0.02, Tick: 0.01}
)

func sampleAssumption() string {
	m, c := sampleMarket, sampleChain
	return fmt.Sprintf("the quotes are made up: fair prices under Heston's model (volatility %g%%, reversion %g, vol-of-vol %g, correlation %g), with spreads of %g%% of the time value, widened to whole cents",
		100*m.Vol, m.Reversion, m.VolOfVol, m.Correlation, 100*c.Spread)
}

// sampleText is the made-up chain as a file would hold it, so that every option for reading applies to it.
var sampleText = sync.OnceValues(writeSample)

func writeSample() (text []byte, err error) {
	c := sampleChain
	c.Model, err = synthetic.NewHeston(sampleMarket)
	if err != nil {
		return nil, err
	}
	text = []byte("date,expiry,style,spot,strike,call_bid,call_ask,put_bid,put_ask")
	cents := func(x float64) { text = strconv.AppendFloat(append(text, ','), math.Round(100*x)/100, 'f', -1, 64) }
	for r := range c.Rows() {
		if r.Payoff == option.Call {
			text = r.Date.AppendFormat(append(text, '\n'), time.DateOnly)
			text = r.Expiry.AppendFormat(append(text, ','), time.DateOnly)
			text = append(text, ",E"...)
			cents(r.Underlying)
			cents(r.Strike)
		}
		cents(r.Bid)
		cents(r.Ask)
	}
	return text, nil
}
