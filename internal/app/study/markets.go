package study

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/engine/pricing"
	"github.com/hedgelab/hedgelab/market"
)

const (
	replayMarket = "replay"
	replayBase   = 100
	defaultVol   = 0.2
)

// opener makes a market, once every flag is known to be in order: that may mean
// reading a large file.
type opener func(context.Context) (market.Market, error)

func ready(m market.Market) opener {
	return func(context.Context) (market.Market, error) { return m, nil }
}

func hasExactPrice(kind string) bool {
	return kind == "student-t" || kind == "gaussian" || kind == "gbm"
}

// marketKind is a choice of --market, or replayMarket.
func (r *resolver) marketKind() string {
	command := r.job.command
	if command == flags.Replay || command != flags.Run && r.Has("source") && !r.Has("market") {
		r.setting = "a replay"
		return replayMarket
	}
	kind := r.Text("market")
	r.setting = "the " + kind + " market"
	return kind
}

// spot is the starting price. A book's strikes are real prices, so its windows
// can be rebased to any; a replay's always start at 100.
func (r *resolver) spot(kind string) float64 {
	if kind == replayMarket && r.job.command != flags.Risk {
		return replayBase
	}
	return r.Number("spot")
}

func (r *resolver) stepYears() float64 {
	return r.job.Study.Maturity / float64(r.job.Study.Book.Steps())
}

func (r *resolver) excessDrift() float64 {
	if !r.Has("drift") {
		return 0
	}
	excess := r.Number("drift") - r.job.Study.Rate
	if pricing.CheckRate(excess, r.job.Study.Maturity) != nil && pricing.CheckRate(r.job.Study.Rate, r.job.Study.Maturity) == nil {
		r.Fail(fmt.Errorf("--drift %s is too large for this maturity: it is annual, and 0.05 is 5%%", r.Peek("drift")))
	}
	return excess
}

func (r *resolver) readMarket(kind string) opener {
	spot := r.spot(kind)
	switch kind {
	case replayMarket:
		return r.readReplay(spot)
	case "gaussian":
		return ready(market.Gaussian{Spot: spot, Sigma: readSigma(r.Reader, spot, r.stepYears()), ExcessDrift: r.excessDrift()})
	case "gbm":
		r.Exclusive("sigma", "vol")
		return ready(market.GBM{Spot: spot, Vol: r.Positive("vol", defaultVol), ExcessDrift: r.excessDrift()})
	case "garch":
		return r.readGARCH(spot)
	case "bootstrap":
		return r.readBootstrap(spot)
	}
	return ready(market.StudentT{
		Spot: spot, Sigma: readSigma(r.Reader, spot, r.stepYears()), Nu: readNu(r.Reader), ExcessDrift: r.excessDrift(),
	})
}

// readSigma returns σ of an additive market.
func readSigma(r *flags.Reader, spot, stepYears float64) float64 {
	r.Exclusive("sigma", "vol")
	if !r.Has("vol") {
		return r.Number("sigma")
	}
	if spot <= 0 {
		r.Fail(fmt.Errorf("--spot %v must be above 0 for --vol to set σ: give --sigma", spot))
	}
	sigma := spot * r.Positive("vol", 0) * math.Sqrt(stepYears)
	if !(sigma > 0 && sigma <= limit.Magnitude) {
		r.Fail(fmt.Errorf("--vol %s gives a σ of %.4g, which must be above 0 and at most %g", r.Peek("vol"), sigma, limit.Magnitude))
	}
	return sigma
}

func (r *resolver) history(ctx context.Context, from source) (*datasets.Series, error) {
	series, err := r.loader.read(ctx, from)
	if err == nil {
		r.job.Input = readingOf(series)
		r.job.warnings = append(r.job.warnings, series.Warnings...)
	}
	return series, err
}

func (r *resolver) returns(ctx context.Context, from source) ([]float64, error) {
	series, err := r.history(ctx, from)
	if err != nil {
		return nil, err
	}
	return series.Returns()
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

func (r *resolver) readBootstrap(spot float64) opener {
	if !r.Has("source") {
		r.Fail(flags.Usagef("--market bootstrap needs --source, the history to draw returns from"))
	}
	from := readSourceFlags(r.Reader)
	m := market.Bootstrap{Spot: spot, BlockLength: r.Positive("block-length", 1), KeepMean: r.Switch("keep-mean"), ExcessDrift: r.excessDrift()}
	if m.KeepMean {
		r.Exclusive("keep-mean", "drift")
	}
	return func(ctx context.Context) (_ market.Market, err error) {
		m.Returns, err = r.returns(ctx, from)
		return m, err
	}
}

func (r *resolver) readGARCH(spot float64) opener {
	m := market.GARCH{Spot: spot, ExcessDrift: r.excessDrift()}
	fatShocks := r.Text("shocks") == "student-t"
	if r.Has("start-vol") {
		m.StartVariance = r.stepVariance(r.Positive("start-vol", 0))
	}
	if r.Has("source") {
		r.setting = "a garch market fitted to --source"
		return r.fitGARCH(m, fatShocks)
	}
	if fatShocks {
		m.Nu = readNu(r.Reader)
	}
	m.Alpha, m.Beta = r.Number("alpha"), r.Number("beta")
	r.Exclusive("omega", "vol")
	if r.Has("omega") {
		m.Omega = r.Number("omega")
		return ready(m)
	}
	if m.Alpha+m.Beta >= 1 {
		r.Fail(fmt.Errorf("--alpha %v and --beta %v add up to 1 or more, so there is no long-run --vol: give --omega and --start-vol", m.Alpha, m.Beta))
	}
	m.Omega = r.stepVariance(r.Positive("vol", defaultVol)) * (1 - m.Alpha - m.Beta)
	return ready(m)
}

func (r *resolver) stepVariance(vol float64) float64 { return vol * vol * r.stepYears() }

// fitGARCH starts, unless told otherwise, from the variance after the last return.
func (r *resolver) fitGARCH(m market.GARCH, fatShocks bool) opener {
	from, model := readSourceFlags(r.Reader), market.GARCHModel
	if fatShocks {
		model = market.GARCHTModel
	}
	return func(ctx context.Context) (market.Market, error) {
		returns, err := r.returns(ctx, from)
		if err != nil {
			return nil, err
		}
		fitted, err := r.loader.fitted.get(from.key()+string(model), func() (*market.Fitted, error) { return market.Fit(ctx, model, returns) })
		if err != nil {
			return nil, fmt.Errorf("%s: %w", from.name, err)
		}
		r.job.fitted = parametersOf(fitted)
		r.job.warnings = append(r.job.warnings, fitted.Warnings...)
		m.Omega, m.Alpha, m.Beta = fitted.Value("omega"), fitted.Value("alpha"), fitted.Value("beta")
		if fatShocks {
			m.Nu = fitted.Value("nu")
		}
		if m.StartVariance == 0 {
			m.StartVariance = fitted.NextVariance
		}
		return m, nil
	}
}
