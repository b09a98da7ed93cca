package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
)

// patience is how long one workload is repeated for, at most.
const patience = 10 * time.Second

type bench struct {
	program string
	repeats int
	out     *tabwriter.Writer
	err     error // the first failure, which ends the measuring
}

// time prints and returns the median seconds of a command line.
func (b *bench) time(line string, env []string, compare func(seconds float64) string) float64 {
	var times []float64
	megabytes := 0.0
	for began := time.Now(); b.err == nil && len(times) < b.repeats && time.Since(began) < patience; {
		command := exec.Command(b.program, strings.Fields(line)...)
		command.Env, command.Stderr = append(os.Environ(), env...), os.Stderr
		start := time.Now()
		if err := command.Run(); err != nil {
			b.err = fmt.Errorf("%s: %w", line, err)
			break
		}
		times, megabytes = append(times, time.Since(start).Seconds()), max(megabytes, peakBytes(command.ProcessState)/1e6)
	}
	if b.err != nil {
		return 0
	}
	slices.Sort(times)
	seconds, comparison := times[len(times)/2], ""
	if compare != nil {
		comparison = compare(seconds)
	}
	label := strings.ReplaceAll(strings.Join(append(env, line), " "), filepath.Dir(b.program)+string(filepath.Separator), "")
	fmt.Fprintf(b.out, "%s\t%.3f\t%.0f\t%s\n", label, seconds, megabytes, comparison)
	return seconds
}

// timePair runs a line twice at once. The processes share nothing, so their gain
// over doing the same work alone is the most that two cores can give.
func (b *bench) timePair(line string, alone float64) {
	first, second := exec.Command(b.program, strings.Fields(line)...), exec.Command(b.program, strings.Fields(line)...)
	start := time.Now()
	if b.err = errors.Join(b.err, first.Start(), second.Run(), first.Wait()); b.err == nil {
		seconds := time.Since(start).Seconds()
		fmt.Fprintf(b.out, "twice at once: %s\t%.3f\t\t%.2f × as fast as one worker\n", line, seconds, alone/seconds)
	}
}

// timePeer takes the time that the script itself prints, which leaves out
// Python's start and Numba's compiling.
func (b *bench) timePeer(python, script string, ours float64) {
	text, err := exec.Command(python, "-B", script, "10000000").Output()
	var seconds float64
	if _, last, _ := strings.Cut(string(text), "seconds "); err == nil {
		seconds, err = strconv.ParseFloat(strings.TrimSpace(last), 64)
	}
	if err != nil {
		fmt.Fprintf(b.out, "%s\t\t\tnot run: %v\n", filepath.Base(script), err)
		return
	}
	fmt.Fprintf(b.out, "%s 10000000\t%.3f\t\t%.1f × the first\n", filepath.Base(script), seconds, seconds/ours)
}
