package portfolio

import "context"

// step is a part of a run. Its work, in scenarios in which the whole book is revalued, serves to tell the progress.
type step struct {
	work float64
	do   func(context.Context) error
}

// attributionWork is of a scenario's: few are in the tail, but there each position is revalued alone.
const attributionWork = 0.5

// groupWork is likewise. Each group has its own tail to find, and too few stocks for a basket.
func (r *run) groupWork() float64 {
	const groupsPerPass = 200
	if r.groups == nil {
		return 0
	}
	return 1 + float64(len(r.groups))/groupsPerPass
}

// steps are the work on scenarios.
func (r *run) steps() []step {
	steps := []step{{float64(r.market.changes.Len()), r.revaluePast}}
	for _, name := range r.Methods {
		steps = append(steps, r.measuring(findMethod(name))...)
	}
	return append(steps, step{float64(r.window()), r.conclude})
}

// follow takes the steps in turn, and tells the share of their work that is done.
func (r *run) follow(ctx context.Context, steps []step) error {
	var whole, done, told float64
	for _, s := range steps {
		whole += s.work
	}
	for _, s := range steps {
		r.book.Progress = func(share float64) {
			if now := (done + share*s.work) / whole; now > told && r.Progress != nil {
				told = now
				r.Progress(now)
			}
		}
		if err := s.do(ctx); err != nil {
			return err
		}
		r.book.Progress(1)
		done += s.work
	}
	return nil
}
