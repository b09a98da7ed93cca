package study

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/market"
)

const replayBase = 100

// replayMarket is chosen by the command or by --source, and has no name.
var replayMarket = marketKind{start: (*resolver).replayStart, read: (*resolver).readReplay}

// replayStart is what windows are rebased to. The strikes of risk are real prices,
// so there it can be any.
func (r *resolver) replayStart() float64 {
	if r.job.command.Name == flags.Risk {
		return r.Number("spot")
	}
	return replayBase
}

func (r *resolver) readReplay(base float64) opener {
	from := readSourceFlags(r.Reader)
	h := market.History{
		Lookback: int(r.Count("lookback")), Changes: market.Changes(r.Text("changes")),
		VolModel: market.VolModel(r.Text("vol-model")), FitNu: r.Peek("nu") == "fit", Base: base,
	}
	stride := int(r.Count("stride"))
	if base <= 0 {
		r.Fail(fmt.Errorf("--spot %v must be above 0: windows are rebased to it", base))
	}
	return func(ctx context.Context) (market.Market, error) {
		series, err := r.history(ctx, from)
		if err != nil {
			return nil, err
		}
		if err := r.checkLength(series, h.Lookback); err != nil {
			return nil, fmt.Errorf("%s: %w", from.name, err)
		}
		replay, err := r.loader.replay.get(from.key()+fmt.Sprintf("%#v", h), func() (*market.Replay, error) {
			if h.Prices, err = series.Prices(); err != nil {
				return nil, err
			}
			h.Date = series.PriceDate
			return market.NewReplay(ctx, h)
		})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", from.name, err)
		}
		return replay.WithStride(stride), nil
	}
}

// checkLength comes before any estimating, and counts rows as the file has them.
func (r *resolver) checkLength(series *datasets.Series, lookback int) error {
	steps := cmp.Or(r.job.Study.Horizon, r.job.Study.Book.Steps())
	needed := uint64(lookback) + uint64(steps)
	if series.Kind == datasets.Prices {
		needed++
	}
	if rows := len(series.Values); uint64(rows) < needed {
		return fmt.Errorf("the history has %d rows, but --lookback %d and %d steps need %d rows", rows, lookback, steps, needed)
	}
	return nil
}
