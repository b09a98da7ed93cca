package main

import (
	"bytes"
	_ "embed" // the script for pandas
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"
)

// patience is how long one workload is repeated for. The baseline gets three runs in any case.
const patience = 10 * time.Second

//go:embed pandas_baseline.py
var pandasScript string

type bench struct {
	program, python, script string
	chains                  string // a folder that stands in for the made-up daily ones
	repeats                 int
	folder                  string // of the made-up files
	timings                 map[string]timing
}

type timing struct {
	seconds, peakBytes float64
	pathSteps          float64
}

func (t timing) megabytes() string {
	if t.peakBytes == 0 {
		return ""
	}
	return fmt.Sprintf("%.0f", t.peakBytes/1e6)
}

// measure takes the median of the seconds, and the highest peak.
func (b *bench) measure(w workload) (timing, error) {
	for _, word := range w.words() {
		if err := provide(b.folder, word); err != nil {
			return timing{}, err
		}
	}
	once, least := b.runProgram, 1
	if w.baseline {
		once, least = b.runBaseline, min(3, max(b.repeats, 1))
	}
	var seconds []float64
	peak := 0.0
	for began := time.Now(); len(seconds) < least || len(seconds) < b.repeats && time.Since(began) < patience; {
		t, err := once(w)
		if err != nil {
			return t, err
		}
		seconds, peak = append(seconds, t.seconds), max(peak, t.peakBytes)
	}
	slices.Sort(seconds)
	return timing{seconds: seconds[len(seconds)/2], peakBytes: peak, pathSteps: w.pathSteps}, nil
}

func (b *bench) runProgram(w workload) (timing, error) {
	var complaints [2]bytes.Buffer
	command := func(i int) *exec.Cmd {
		c := exec.Command(b.program, w.words()...)
		if w.pandas {
			c = exec.Command(b.python, append([]string{"-c", pandasScript}, w.words()...)...)
		}
		c.Dir, c.Env, c.Stderr = b.folder, append(os.Environ(), "GODEBUG="+w.godebug), &complaints[i]
		return c
	}
	first, second := command(0), command(1)
	began := time.Now()
	err := first.Start()
	if err != nil {
		return timing{}, err
	}
	if w.twice {
		err = second.Run()
	}
	if err = errors.Join(err, first.Wait()); err != nil {
		return timing{}, fmt.Errorf("%w: %s", err, lastLine(complaints[0].String()))
	}
	return timing{seconds: time.Since(began).Seconds(), peakBytes: peakBytes(first.ProcessState)}, nil
}

// runBaseline takes the time that the script itself prints, which leaves out
// Python's start and Numba's compiling.
func (b *bench) runBaseline(w workload) (timing, error) {
	var complaint bytes.Buffer
	command := exec.Command(b.python, append([]string{"-B", b.script}, w.words()...)...)
	command.Stderr = &complaint
	text, err := command.Output()
	if err != nil {
		return timing{}, fmt.Errorf("%w: %s", err, lastLine(complaint.String()))
	}
	seconds, err := strconv.ParseFloat(strings.TrimPrefix(lastLine(string(text)), "seconds "), 64)
	return timing{seconds: seconds, peakBytes: peakBytes(command.ProcessState)}, err
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}

func (b *bench) compare(w workload, t timing) string {
	other, compared := b.timings[w.against]
	switch {
	case compared && t.pathSteps > 0:
		return fmt.Sprintf("%.2f × %s, per path-step", t.seconds/t.pathSteps/(other.seconds/other.pathSteps), w.against)
	case compared && t.seconds < other.seconds/10:
		return fmt.Sprintf("%s takes %.2f times as long", w.against, other.seconds/t.seconds)
	case compared:
		return fmt.Sprintf("%.2f × %s", t.seconds/other.seconds, w.against)
	case t.pathSteps > 0:
		return fmt.Sprintf("%.0f million path-steps a second", t.pathSteps/t.seconds/1e6)
	}
	return ""
}
