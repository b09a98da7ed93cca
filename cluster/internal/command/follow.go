package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/hedgelab/hedgelab/cluster/internal/flow"
	"github.com/hedgelab/hedgelab/internal/base/safetext"
	"github.com/hedgelab/hedgelab/internal/output/document"
)

const (
	pollEvery = 500 * time.Millisecond
	// patience is how long a study may stand still before the user is told why.
	patience = 3 * time.Second
)

// follow shows a study's progress until it ends, and returns its results.
func (c *connection) follow(command *cobra.Command, handle *flow.Handle, order *flow.Order, progress func(float64)) (*document.Outcome, error) {
	ctx := command.Context()
	watching, stop := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() { c.watch(watching, command, handle, progress) })
	err := handle.Wait(ctx)
	stop()
	watcher.Wait()

	switch _, ended := errors.AsType[*flow.EndedError](err); {
	case ended:
		return nil, err
	case ctx.Err() != nil:
		note(command, "study %s goes on", handle.ID)
		note(command, "to get it: %s", c.suggest("result", handle))
		note(command, "to stop it: %s", c.suggest("cancel", handle))
		return nil, ctx.Err()
	case err != nil:
		return nil, fmt.Errorf("lost track of study %s: %w\nit may still be running: try %s", handle.ID, err, c.suggest("result", handle))
	}
	return handle.Outcome(ctx, order)
}

// watch reports progress, and says once for each standstill what it is due to.
func (c *connection) watch(ctx context.Context, command *cobra.Command, handle *flow.Handle, progress func(float64)) {
	done, moved, told := 0.0, time.Now(), false
	for pause := pollEvery; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		asked := time.Now()
		status, err := handle.Status(ctx)
		var reason string
		switch {
		case ctx.Err() != nil || err == nil && status.State != flow.Running:
			return
		case err != nil:
			reason = fmt.Sprintf("waiting for the server at %s: %v", c.address, err)
		case status.Running > 0 || *status.Progress > done:
			done, moved, told = max(done, *status.Progress), time.Now(), false
			progress(done)
		default:
			reason = c.waitingForWorker(handle)
		}
		if reason != "" && !told && time.Since(moved) > patience {
			told = true
			note(command, "%s", reason)
		}
		// A wide study takes many requests to survey, which must not burden the server.
		pause = min(max(pollEvery, 20*time.Since(asked)), 10*time.Second)
	}
}

func (c *connection) waitingForWorker(handle *flow.Handle) string {
	return fmt.Sprintf("waiting for a free worker on task queue %q; to start one: %s worker%s %s",
		handle.Queue, program, c.retyped("task-queue"), flagText("task-queue", handle.Queue))
}

// suggest returns a command for the user to type.
func (c *connection) suggest(name string, handle *flow.Handle) string {
	return fmt.Sprintf("%s %s %s%s", program, name, handle.ID, c.retyped("task-queue"))
}

// note tells the user something on standard error, over the progress bar if there is one.
func note(command *cobra.Command, format string, args ...any) {
	w, clearLine := command.ErrOrStderr(), ""
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		clearLine = "\r\x1b[K"
	}
	fmt.Fprintf(w, "%s%s: %s\n", clearLine, program, safetext.Terminal(fmt.Sprintf(format, args...)))
}
