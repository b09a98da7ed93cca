package fitcmd

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/app/load"
	"github.com/hedgelab/hedgelab/quotes"
)

var usual = quotes.NewFitStudy(quotes.Heston)

// SmileFlags are those of the fit command that apply only to option quotes.
var SmileFlags = slices.Concat(
	flags.In(flags.Trade,
		flags.Number("min-days", "DAYS", fmt.Sprint(usual.MinDays), "quotes: the fewest calendar days to expiry", flags.Fit),
		flags.Number("max-days", "DAYS", fmt.Sprint(usual.MaxDays), "quotes: the most calendar days to expiry", flags.Fit),
		flags.Number("min-delta", "FRACTION", fmt.Sprint(usual.MinDelta), "quotes: the least size of an option's delta", flags.Fit),
	),
	load.ChainFlags(flags.Fit, "quotes: the date to fit (default: the last), and that of files that give none"),
	flags.In(flags.Trade, flags.Number("rate", "ANNUAL", "0", "quotes: interest rate, continuously compounded", flags.Fit).Usually(0.3)),
	flags.In(flags.Output, flags.Text("html", "FILE", "quotes: write a page that draws them against the fit", flags.Fit).As(flags.OutputFile)),
)

// OfSmile reports a model that is fitted to option quotes, and not to a history of prices.
func OfSmile(model string) bool {
	return quotes.Model(model) == quotes.Heston || quotes.Model(model) == quotes.Merton
}

// refuseSmileFlags fails if a fit to a history was given a flag for quotes.
func refuseSmileFlags(r *flags.Reader) {
	for _, f := range SmileFlags {
		if r.Has(f.Name) {
			r.Fail(flags.Usagef("--%s applies only to a fit to option quotes, with --model heston or --model merton", f.Name))
		}
	}
}

// RunSmile carries out the fit command on option quotes.
func RunSmile(ctx context.Context, files *load.Files, command flags.Command, values flags.Values, progress func(float64)) (*quotes.FitResult, error) {
	r := flags.NewReader(command, values)
	from := load.QuotesOf(r, "source")
	from.ChoosesDate = true
	study := quotes.FitStudy{
		Model: quotes.Model(r.Text("model")), Date: from.Options.Date,
		MinDays: days(r, "min-days"), MaxDays: days(r, "max-days"), MinDelta: r.Number("min-delta"),
	}
	r.Forget("format", "config", "html")
	if err := r.Finish(func(string) string { return "a fit to option quotes" }); err != nil {
		return nil, err
	}
	h, err := files.History(ctx, from, progress)
	if err != nil {
		return nil, err
	}
	progress(1) // the fit is a stage of its own
	fit, err := h.Fit(ctx, study)
	if err != nil {
		return nil, err
	}
	text := "--market " + string(fit.Model)
	for _, name := range fit.Names() {
		text += fmt.Sprintf(" --%s %.6g", name, fit.Parameters[name].Value)
	}
	fit.RunFlags, fit.Settings, fit.Warnings = &text, r.Settings, append(load.List(r.Warnings), fit.Notices.Words(flags.Spell)...)
	return fit, nil
}

func days(r *flags.Reader, name string) int {
	x := r.Number(name)
	if x != math.Trunc(x) || math.Abs(x) > math.MaxInt32 {
		r.Fail(flags.Usagef("--%s %s is not a whole number of days", name, r.Peek(name)))
	}
	return int(x)
}
