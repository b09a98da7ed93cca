// Package stage lets slow work that has no progress setting of its own, such as reading a
// file, tell whoever watches its context how far it is. It only informs: no result depends on it.
package stage

import (
	"context"
	"slices"
	"sync"
	"time"
)

// Watcher follows the stages of one task. It is safe for concurrent use.
type Watcher struct {
	mutex sync.Mutex
	open  []*Stage  // oldest first
	ended time.Time // when the last stage did, or else when the watch began
	whole Status
}

// Status is how far a stage, or a whole task, has come.
type Status struct {
	Name    string // empty for the whole task
	Started time.Time
	Share   float64
	Bytes   int64 // read so far, where their number is not known
}

// Stage is a part of a task. Nil is one that nobody watches.
type Stage struct {
	watcher *Watcher
	status  Status
}

type watcherKey struct{}

// Watch returns a context whose stages are followed.
func Watch(ctx context.Context) (context.Context, *Watcher) {
	w := &Watcher{ended: time.Now()}
	return context.WithValue(ctx, watcherKey{}, w), w
}

// Report takes the share done of all that is left of the task after the stages that have ended before the first report.
func (w *Watcher) Report(share float64) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.whole.Started.IsZero() {
		w.whole.Started = w.ended
	}
	w.whole.Share = share
}

// Status returns the widest part of the task that is under way: the whole, or else the oldest stage.
// Without any it returns the zero value.
func (w *Watcher) Status() Status {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	switch {
	case 0 < w.whole.Share && w.whole.Share < 1:
		return w.whole
	case len(w.open) > 0:
		return w.open[0].status
	}
	return Status{}
}

// Begin starts a stage, named by a word such as "reading". The caller ends it.
func Begin(ctx context.Context, name string) *Stage {
	w, watched := ctx.Value(watcherKey{}).(*Watcher)
	if !watched {
		return nil
	}
	s := &Stage{w, Status{Name: name, Started: time.Now()}}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.open = append(w.open, s)
	return s
}

// Advance adds a share of the stage to what is done.
func (s *Stage) Advance(share float64) {
	if s == nil {
		return
	}
	s.watcher.mutex.Lock()
	defer s.watcher.mutex.Unlock()
	s.status.Share += share
}

// End ends the stage, done or not.
func (s *Stage) End() {
	if s == nil {
		return
	}
	w := s.watcher
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.open, w.ended = slices.DeleteFunc(w.open, func(other *Stage) bool { return other == s }), time.Now()
}
