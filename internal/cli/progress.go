package cli

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	progressSteps = 10_000
	// progressDelay keeps the bar from flashing past on a short run.
	progressDelay = 400 * time.Millisecond
)

// progress shows a bar with the time left, on a terminal only.
type progress struct {
	terminal io.Writer // nil if there is none
	started  time.Time
	bar      *progressbar.ProgressBar
}

func newProgress(w io.Writer) *progress {
	p := &progress{started: time.Now()}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.terminal = w
	}
	return p
}

func (p *progress) show(share float64) {
	if p.terminal == nil {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(progressSteps,
			progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetPredictTime(true),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	if time.Since(p.started) > progressDelay {
		// A bar that cannot be drawn is no reason to stop a study.
		_ = p.bar.Set(min(int(share*progressSteps), progressSteps-1))
	}
}

func (p *progress) clear() {
	if p.bar != nil && time.Since(p.started) > progressDelay {
		_ = p.bar.Clear()
	}
}
