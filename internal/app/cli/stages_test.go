package cli

import (
	"cmp"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hedgelab/hedgelab/internal/base/stage"
)

func TestASortKnowsHowFarItIs(t *testing.T) {
	ctx, watcher := stage.Watch(t.Context())
	items := rand.New(rand.NewPCG(1, 2)).Perm(50_000)
	var last stage.Status
	stage.Sort(ctx, items, func(a, b int) int {
		last = watcher.Status()
		return cmp.Compare(a, b)
	})
	if !slices.IsSorted(items) || last.Name != "sorting" || math.Abs(last.Share-1) > 0.15 {
		t.Errorf("the last comparison saw %+v", last)
	}
}

func TestASearchAdvancesToItsLimitAndEndsAtItsShare(t *testing.T) {
	const share, usual, most = 0.5, 10, 200
	for _, steps := range []int{0, usual, most} {
		ctx, watcher := stage.Watch(t.Context())
		stepped, ended := stage.Begin(ctx, "fitting").Search(share, usual, most)
		for step := range steps {
			before := watcher.Status().Share
			stepped()
			if now := watcher.Status().Share; now <= before || now > share+1e-12 {
				t.Fatalf("step %d went from %v to %v", step, before, now)
			}
		}
		ended()
		if got := watcher.Status().Share; math.Abs(got-share) > 1e-12 {
			t.Errorf("%d steps ended at %v", steps, got)
		}
	}
}

func TestAPipeShowsWhatHasBeenRead(t *testing.T) {
	ctx, watcher := stage.Watch(t.Context())
	pipe := stage.Begin(ctx, "reading").Counting(strings.NewReader(strings.Repeat("x", 300_000)))
	if _, err := io.Copy(io.Discard, pipe); err != nil {
		t.Fatal(err)
	}
	var screen strings.Builder
	line := progressLine{terminal: &screen, started: time.Now()}
	line.draw(watcher.Status(), line.started.Add(3*time.Second))
	if !strings.Contains(screen.String(), "reading, 0.3 MB in 3s so far") {
		t.Errorf("got %q", screen.String())
	}
}
