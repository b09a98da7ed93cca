package study

import (
	"context"
	"fmt"

	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/output/datafile"
	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/report"
)

// RunData carries out the data command.
func (l *Loader) RunData(ctx context.Context, values flags.Values) (*document.Data, error) {
	r := flags.NewReader(l.command(flags.Data), values)
	from, out := readSourceFlags(r), r.Text("out")
	if r.Err() != nil {
		return nil, r.Err()
	}
	if out != "" {
		if err := datafile.CheckExtension(out); err != nil {
			return nil, fmt.Errorf("--out: %w", err)
		}
	}
	series, err := l.read(ctx, from)
	if err != nil {
		return nil, err
	}
	doc := &document.Data{Schema: report.Schema, Reading: readingOf(series), Warnings: listOf(series.Warnings)}
	if perYear, _, dated := series.PeriodsPerYear(); dated {
		doc.Use = stepLine(series, perYear)
	}
	if doc.Statistics, err = series.Describe(); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil || out == "" {
		return doc, err
	}
	return doc, series.Save(out)
}
