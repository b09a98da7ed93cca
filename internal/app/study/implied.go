package study

import (
	"context"
	"fmt"
	"os"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/market"
)

const impliedCaveat = "one implied volatility serves all strikes, so the skew is left out; and an index such as the VIX runs some points above " +
	"the at-the-money volatility, which flatters the seller: --implied-shift -0.02 lowers it by two points"

// impliedJoiner gives a replay its implied volatilities.
type impliedJoiner func(context.Context, *datasets.Series, *market.Replay) (*market.Replay, error)

// impliedSource is a file if one has that name, and else a column of the prices' own.
// Rows before --from are kept: the first date may need the value before it.
func (l *Loader) impliedSource(r *flags.Reader, prices source) source {
	name, column := r.Text("implied"), r.Text("implied-column")
	if _, err := os.Stat(l.Locate(name)); err == nil {
		return source{name, datasets.Options{Column: column, Kind: datasets.Prices, To: prices.options.To}}
	}
	if column != "" {
		r.Fail(flags.Usagef("--implied-column %s picks in a file, and --implied %s is none", column, name))
	}
	prices.options.Column, prices.options.Kind, prices.options.From, prices.options.KeepZeros = name, datasets.Prices, "", false
	return prices
}

// readImplied returns nil without --implied.
func (r *resolver) readImplied(prices source) impliedJoiner {
	if !r.Has("implied") {
		return nil
	}
	from, shift := r.loader.impliedSource(r.Reader, prices), r.Optional("implied-shift")
	return func(ctx context.Context, series *datasets.Series, replay *market.Replay) (*market.Replay, error) {
		vol, err := r.loader.readInto(ctx, &r.loader.implied, from)
		if err != nil {
			return nil, fmt.Errorf("--implied %s%s: %w", r.Peek("implied"), onlyIf(from.name == prices.name, " is no file, and as a column"), err)
		}
		if vol.SHA256 == series.SHA256 && vol.Column == series.Column && vol.Name == series.Name {
			return nil, fmt.Errorf("--implied %s is the column of the prices too: choose those with --column", r.Peek("implied"))
		}
		implied, how, err := series.JoinImplied(vol)
		if err != nil {
			return nil, err
		}
		for row := range implied {
			if implied[row] += shift; implied[row] <= 0 {
				return nil, fmt.Errorf("--implied-shift %v takes the volatility to %.4g on %s", shift, implied[row], series.PriceDate(row))
			}
		}
		r.job.Implied = readingOf(vol)
		r.job.Implied.Use = "The " + how + "."
		r.Warn(impliedCaveat)
		for _, warning := range vol.Warnings {
			r.Warn("--implied: " + warning)
		}
		return replay.WithImplied(implied), nil
	}
}
