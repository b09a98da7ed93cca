package study

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/datafile"
	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/sim"
)

const partialPolicy = "%s moves its band with its P&L, which --policy leaves out: following the file will not give these figures, " +
	"and can lose more than the delta. For a table to follow, use --objective entropic, or a rule such as whalley-wilmott"

// runWithPolicy carries out the job, and writes the file of --policy if there is one.
func (j *Job) runWithPolicy(ctx context.Context, path string) (*document.Run, error) {
	if path == "" {
		return j.Run(ctx)
	}
	columns, err := j.policyColumns(ctx)
	if err != nil {
		return nil, err
	}
	file, err := datafile.Create(path, columns)
	if err != nil {
		return nil, fmt.Errorf("--policy: %w", err)
	}
	defer file.Abort()
	// Only once the job has run are its strategies solved and tuned.
	run, err := j.Run(ctx)
	if err != nil {
		return nil, err
	}
	err = j.visitPolicy(ctx, func(b *sim.Bands) error {
		if caveat := "the policy of " + b.Strategy + " is shown at no gain so far, though it heeds its P&L"; b.HeedsPnL && !slices.Contains(run.Assumptions, caveat) {
			run.Assumptions = append(run.Assumptions, caveat)
			run.Warnings = slices.Insert(run.Warnings, len(run.Warnings)-run.RoutineWarnings, fmt.Sprintf(partialPolicy, b.Strategy))
		}
		_, batch := policyTable(b)
		return file.Write(batch)
	})
	if err != nil {
		return nil, err
	}
	return run, file.Commit()
}

var errSeenColumns = errors.New("the policy's columns are known")

// policyColumns also finds a study that has no policy, before any time is spent.
func (j *Job) policyColumns(ctx context.Context) (columns []datafile.Column, _ error) {
	err := j.visitPolicy(ctx, func(b *sim.Bands) error {
		columns, _ = policyTable(b)
		return errSeenColumns
	})
	if !errors.Is(err, errSeenColumns) {
		return nil, err
	}
	return columns, nil
}

func (j *Job) visitPolicy(ctx context.Context, visit func(*sim.Bands) error) error {
	s, err := openUnpriced(j.Study)
	if err != nil {
		return err
	}
	writing := stage.Begin(ctx, "writing the policy")
	defer writing.End()
	return s.Policy(ctx, func(b *sim.Bands) error {
		writing.Advance(1 / float64(len(s.Study.Strategies)*s.Clock.Steps))
		return visit(b)
	})
}

func policyTable(b *sim.Bands) (columns []datafile.Column, batch []datafile.Values) {
	columns = []datafile.Column{{Name: "strategy", Type: datafile.Text}, {Name: "step", Type: datafile.Int}}
	batch = []datafile.Values{{Texts: slices.Repeat([]string{b.Strategy}, len(b.Price))}, {Ints: slices.Repeat([]int64{int64(b.Step)}, len(b.Price))}}
	add := func(name string, values []float64) {
		if values != nil {
			columns, batch = append(columns, datafile.Column{Name: name, Type: datafile.Float}), append(batch, datafile.Values{Floats: values})
		}
	}
	add("price", b.Price)
	add("sigma", b.Sigma)
	add("low", b.Low)
	add("high", b.High)
	return columns, batch
}
