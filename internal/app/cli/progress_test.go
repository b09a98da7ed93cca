package cli

import (
	"strings"
	"testing"
	"time"
)

func TestTheBarShowsTheTimeLeftBeforeTheFirstPercent(t *testing.T) {
	var screen strings.Builder
	p := &progress{terminal: &screen, started: time.Now().Add(-time.Hour)}
	p.show(1.0 / 241)
	if !strings.Contains(screen.String(), "about 10 days left") {
		t.Errorf("got %q", screen.String())
	}
}

func TestThereIsNoBarWithoutATerminal(t *testing.T) {
	var pipe strings.Builder
	p := newProgress(&pipe)
	p.due = time.Time{}
	p.show(0.5)
	p.clear()
	if pipe.Len() > 0 {
		t.Errorf("got %q", pipe.String())
	}
}
