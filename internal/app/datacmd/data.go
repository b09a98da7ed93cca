// Package datacmd turns the flags of the data command into calls of the library.
package datacmd

import (
	"context"
	"fmt"

	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/app/load"
	"github.com/hedgelab/hedgelab/internal/base/datafile"
	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/report"
)

// Run carries out the data command.
func Run(ctx context.Context, files *load.Files, command flags.Command, values flags.Values) (*document.Data, error) {
	r := flags.NewReader(command, values)
	from, out := load.SourceOf(r), r.Text("out")
	if r.Err() != nil {
		return nil, r.Err()
	}
	if out != "" {
		if err := datafile.CheckExtension(out); err != nil {
			return nil, fmt.Errorf("--out: %w", err)
		}
	}
	series, err := files.Series(ctx, from)
	if err != nil {
		return nil, err
	}
	doc := &document.Data{Schema: report.Schema, Reading: report.ReadingOf(series), Warnings: series.Notices.Words(flags.Spell)}
	if perYear, _, dated := series.PeriodsPerYear(); dated {
		doc.Use = load.StepLine(series, perYear)
	}
	doc.Statistics, err = series.DescribeContext(ctx)
	if err != nil {
		return nil, err
	}
	if out == "" {
		return doc, nil
	}
	return doc, series.SaveContext(ctx, out)
}
