package render_test

import (
	"io"
	"path/filepath"
	"testing"
	"time"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/quotes"
	"github.com/hedgelab/hedgelab/render"
	"github.com/hedgelab/hedgelab/report"
)

func errorOf[T any](_ T, err error) error { return err }

func TestNothingIsRefusedWithoutAPanic(t *testing.T) {
	ctx, w := t.Context(), io.Discard
	errs := []error{
		render.QuotesText(w, nil), render.QuotesCSV(w, nil), render.QuotesHTML(w, nil),
		render.FitText(w, nil), render.FitCSV(w, nil), render.FitHTML(w, nil),
		render.ValidationText(w, nil), render.ValidationCSV(w, nil), render.ValidationHTML(w, nil),
		errorOf(report.Validate(nil)), report.Objective{}.CheckFinite(nil), errorOf(new(report.Plan).Merge()),
		errorOf(new(report.Plan).Summarize(ctx, report.Shard{})), errorOf(new(report.Plan).Estimate(ctx, nil)),
		errorOf(new(datasets.Series).Implied(nil)), errorOf(quotes.NewHistory(nil)),
	}
	for _, h := range []*quotes.History{nil, {}} {
		errs = append(errs,
			errorOf(h.Summarize(ctx, time.Time{})), errorOf(h.Fit(ctx, quotes.NewFitStudy(quotes.Heston))),
			errorOf(h.Score(ctx, quotes.ScoreStudy{})), errorOf(h.Trade(ctx, quotes.TradeStudy{})),
			errorOf(h.WithRate(0)), errorOf(h.WithUnderlying(nil)), h.Save(ctx, filepath.Join(t.TempDir(), "quotes.csv"), nil))
	}
	for i, err := range errs {
		if err == nil {
			t.Errorf("call %d is not refused", i)
		}
	}
}
