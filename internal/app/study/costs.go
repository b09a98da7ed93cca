package study

import (
	"context"
	"fmt"

	"github.com/hedgelab/hedgelab/internal/output/datafile"
	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/sim"
)

// runWithCosts carries out the job and streams a row per path to a file.
func (j *Job) runWithCosts(ctx context.Context, path string) (*document.Run, error) {
	if err := j.Check(); err != nil {
		return nil, err
	}
	replay, _ := j.Study.Market.(*market.Replay)
	columns := []datafile.Column{{Name: "path", Type: datafile.Int}, {Name: "premium", Type: datafile.Float}}
	if replay != nil {
		columns = append(columns, datafile.Column{Name: "start", Type: datafile.Text})
	}
	firstCost := len(columns)
	for _, s := range j.Study.Strategies {
		columns = append(columns, datafile.Column{Name: s.Name, Type: datafile.Float})
	}
	file, err := datafile.Create(path, columns)
	if err != nil {
		return nil, fmt.Errorf("--costs: %w", err)
	}
	defer file.Abort()

	batch := make([]datafile.Values, len(columns))
	j.Options.Visit = func(b *sim.Block) error {
		batch[0].Ints, batch[1].Floats, batch[2].Texts = batch[0].Ints[:0], b.Premium, batch[2].Texts[:0]
		for path := b.First; path < b.First+int64(len(b.Premium)); path++ {
			batch[0].Ints = append(batch[0].Ints, path)
			if replay != nil {
				batch[2].Texts = append(batch[2].Texts, replay.Label(path))
			}
		}
		for i, o := range b.Outcomes {
			batch[firstCost+i].Floats = o.Cost
		}
		return file.Write(batch)
	}
	run, err := j.Run(ctx)
	if err != nil {
		return nil, err
	}
	return run, file.Commit()
}
