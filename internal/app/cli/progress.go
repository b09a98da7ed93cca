package cli

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	// progressDelay keeps the bar from flashing past on a short run.
	progressDelay  = 400 * time.Millisecond
	progressPeriod = 200 * time.Millisecond
)

// progress shows a bar with the time left, on a terminal only.
type progress struct {
	terminal     io.Writer // nil if there is none
	started, due time.Time
	bar          *progressbar.ProgressBar
}

func newProgress(w io.Writer) *progress {
	p := &progress{started: time.Now(), due: time.Now().Add(progressDelay)}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.terminal = w
	}
	return p
}

func (p *progress) show(share float64) {
	if p.terminal == nil || share <= 0 || time.Now().Before(p.due) {
		return
	}
	p.due = time.Now().Add(progressPeriod)
	if p.bar == nil {
		p.bar = progressbar.NewOptions(100, progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	// The bar's own estimate would appear only after the first percent, which can take minutes.
	p.bar.Describe(timeLeft(time.Since(p.started), share))
	// A bar that cannot be drawn is no reason to stop a study.
	_ = p.bar.Set(min(int(100*share), 99))
}

func timeLeft(spent time.Duration, share float64) string {
	left := spent.Seconds() * max(1-share, 0) / share
	if days := left / (24 * 60 * 60); days > 2 {
		return fmt.Sprintf("about %.0f days left", days)
	}
	return fmt.Sprintf("about %v left", time.Duration(left+1)*time.Second)
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
