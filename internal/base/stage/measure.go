package stage

import (
	"context"
	"io"
	"math"
	"slices"
)

// Search follows a search that takes a share of a stage, and whose length is known only roughly.
// The time left is that of the usual steps at first, and past them that of the most.
// The caller tells it of each step, and of the end.
func (s *Stage) Search(share float64, usual, most int) (stepped, ended func()) {
	const usualPart = 0.8
	steps, left := 0, share
	stepped = func() {
		steps++
		part := share * usualPart / float64(usual)
		if steps > usual {
			part = min(left, share*(1-usualPart)/float64(most-usual))
		}
		left -= part
		s.Advance(part)
	}
	return stepped, func() { s.Advance(left) }
}

// Sort is [slices.SortFunc] as a stage. Items in no order take about n·log₂n comparisons, and others fewer.
func Sort[T any](ctx context.Context, items []T, compare func(a, b T) int) {
	const toldEvery = 1 << 16
	sorting := Begin(ctx, "sorting")
	defer sorting.End()
	n, compared := float64(len(items)), 0
	slices.SortFunc(items, func(a, b T) int {
		if compared++; compared%toldEvery == 0 {
			sorting.Advance(toldEvery / (n * math.Log2(n)))
		}
		return compare(a, b)
	})
}

// Counting returns a reader whose bytes are told, for a stream of unknown length.
func (s *Stage) Counting(r io.Reader) io.Reader {
	if s == nil {
		return r
	}
	return counter{s, r}
}

type counter struct {
	stage *Stage
	r     io.Reader
}

func (c counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.stage.watcher.mutex.Lock()
	defer c.stage.watcher.mutex.Unlock()
	c.stage.status.Bytes += int64(n)
	return n, err
}
