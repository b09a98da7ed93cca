package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/hedgelab/hedgelab/internal/base/stage"
)

const (
	// progressDelay keeps the bar from flashing past on a short run, or on a short stage of a long one.
	progressDelay  = 400 * time.Millisecond
	progressPeriod = 200 * time.Millisecond
	// barWidth leaves room for the words on a terminal of 80 columns.
	barWidth = 30
)

// progress is the one line on which a command shows that it is working, and the time left.
// It has a clock of its own, so work that reports nothing is shown too.
type progress struct {
	// report takes the share done of the command's main work.
	report func(share float64)
	// stop takes the line off the terminal for good.
	stop func()
}

// noProgress is for where there is no terminal to show it on.
var noProgress = progress{report: func(float64) {}, stop: func() {}}

// watch shows a command's progress on a terminal, until it is stopped, is interrupted or prints something.
func watch(command *cobra.Command) progress {
	terminal := command.ErrOrStderr()
	if !isTerminal(terminal) {
		return noProgress
	}
	ctx, watcher := stage.Watch(command.Context())
	command.SetContext(ctx)
	p := startProgress(ctx, terminal, watcher)
	command.SetOut(p.before(command.OutOrStdout()))
	return p
}

func isTerminal(stream any) bool {
	file, isFile := stream.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

func startProgress(ctx context.Context, terminal io.Writer, watcher *stage.Watcher) progress {
	ctx, cancel := context.WithCancel(ctx)
	var drawing sync.WaitGroup
	drawing.Go(func() {
		line := progressLine{terminal: terminal, started: time.Now()}
		defer line.clear()
		for pause := progressDelay; ; pause = progressPeriod {
			select {
			case <-ctx.Done():
				return
			case now := <-time.After(pause):
				line.draw(watcher.Status(), now)
			}
		}
	})
	return progress{report: watcher.Report, stop: func() { cancel(); drawing.Wait() }}
}

// before returns a writer that stops the progress first, so that the two never share a line.
func (p progress) before(w io.Writer) io.Writer { return afterProgress{p, w} }

type afterProgress struct {
	progress progress
	w        io.Writer
}

func (a afterProgress) Write(text []byte) (int, error) {
	a.progress.stop()
	return a.w.Write(text)
}

// progressLine draws a bar where the time left can be told, and else the time spent.
// One that cannot be drawn is no reason to stop a study, so its errors are dropped.
type progressLine struct {
	terminal io.Writer
	started  time.Time
	pace     pace
	bar      *progressbar.ProgressBar
	// measures is the start of what the bar measures, or zero while it only spins.
	measures time.Time
}

func (l *progressLine) draw(status stage.Status, now time.Time) {
	const percent, spinning = 100, -1
	// The bar's own estimate would appear only after the first percent, which can take minutes.
	left, known := l.pace.secondsLeft(status, now)
	size, text := percent, ""
	switch spent := now.Sub(l.started).Truncate(time.Second); {
	case known && status.Name != "":
		text = status.Name + ": " + timeLeft(left)
	case known:
		text = timeLeft(left)
	case spent == 0:
		return
	default:
		size, text, status.Started = spinning, soFar(status, spent), time.Time{}
	}
	if l.bar == nil || !status.Started.Equal(l.measures) {
		l.clear()
		l.measures, l.bar = status.Started, progressbar.NewOptions(size, progressbar.OptionSetWriter(l.terminal), progressbar.OptionSetWidth(barWidth),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionSetDescription(text))
	}
	if known {
		_ = l.bar.Set(int(percent * status.Share))
	}
	l.bar.Describe(text)
}

func soFar(status stage.Status, spent time.Duration) string {
	if status.Bytes > 0 {
		return fmt.Sprintf("%s, %.1f MB in %v so far", status.Name, float64(status.Bytes)/1e6, spent)
	}
	return fmt.Sprintf("%s, %v so far", cmp.Or(status.Name, "working"), spent)
}

func (l *progressLine) clear() {
	if l.bar != nil {
		_ = l.bar.Clear()
	}
}
