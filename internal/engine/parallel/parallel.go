// Package parallel spreads numbered units of work over goroutines.
package parallel

import (
	"context"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Task is one goroutine's way of doing units.
type Task struct {
	Work func(ctx context.Context, unit int64) error
	// Deliver, if set, follows each Work, one call at a time and in unit order.
	Deliver func(unit int64) error
}

// Do runs units 0 to count-1 on at most the given number of goroutines, each
// with its own task, and stops at the first error. newTask is not called concurrently.
func Do(ctx context.Context, workers int, count int64, newTask func() Task) error {
	group, ctx := errgroup.WithContext(ctx)
	order := newTurns()
	defer context.AfterFunc(ctx, order.abandon)()
	var claimed atomic.Int64
	var making sync.Mutex
	for range min(int64(workers), count) {
		group.Go(func() error {
			// Made here, tasks come from different cores' memory and share no cache lines.
			making.Lock()
			task := newTask()
			making.Unlock()
			for unit := claimed.Add(1) - 1; unit < count; unit = claimed.Add(1) - 1 {
				if err := task.do(ctx, unit, order); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

func (t Task) do(ctx context.Context, unit int64, order *turns) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := t.Work(ctx, unit); err != nil || t.Deliver == nil {
		return err
	}
	if !order.await(unit) {
		return ctx.Err()
	}
	if err := t.Deliver(unit); err != nil {
		return err
	}
	order.pass()
	return nil
}

type turns struct {
	changed   *sync.Cond
	current   int64
	abandoned bool
}

func newTurns() *turns { return &turns{changed: sync.NewCond(new(sync.Mutex))} }

// await reports false if the turn will never come.
func (t *turns) await(unit int64) bool {
	t.changed.L.Lock()
	defer t.changed.L.Unlock()
	for t.current != unit && !t.abandoned {
		t.changed.Wait()
	}
	return !t.abandoned
}

func (t *turns) pass()    { t.update(func() { t.current++ }) }
func (t *turns) abandon() { t.update(func() { t.abandoned = true }) }

func (t *turns) update(change func()) {
	t.changed.L.Lock()
	change()
	t.changed.L.Unlock()
	t.changed.Broadcast()
}
