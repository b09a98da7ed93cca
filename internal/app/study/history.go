package study

import (
	"context"

	"github.com/hedgelab/hedgelab/datasets"
)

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
