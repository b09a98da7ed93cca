// Package flow runs studies on Temporal.
//
// A study is a list of points: one for a run or a book, a grid for a sweep. The
// Study workflow takes them a wave at a time and continues as new. Cheap points
// are grouped into one activity. A dear point gets a Point workflow, which cuts
// its blocks into shards, again in waves, and merges their summaries sixteen at a
// time in Gather workflows. Finished documents go to the store, not to a history.
package flow

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/hedgelab/hedgelab/cluster/internal/store"
	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/app/study"
	"github.com/hedgelab/hedgelab/internal/base/version"
)

// Pace says how a study is cut up. It has no effect on the results.
type Pace struct {
	// InFlight is the most shards queued or running at once, up to [MaxInFlight].
	InFlight int
	// ShardTime is about how long a shard takes on one core. Zero lets it grow with the study.
	ShardTime time.Duration
}

// Order is a checked study, with all that a worker needs to repeat it.
type Order struct {
	Spec study.Spec
	Pace Pace
	// Dir is the submitter's directory, where relative paths start.
	Dir string
	// Digests has the SHA-256 of each input file, by the flag that names it.
	Digests map[string]string

	grid *flags.Grid // nil unless it is a sweep
}

// ticket identifies a study to a worker.
type ticket struct {
	ID, Version string
	Order       store.Blob
}

// NewOrder finds what would stop a study, and notes the digests of its files.
func NewOrder(ctx context.Context, spec study.Spec, pace Pace) (_ *Order, err error) {
	o := &Order{Spec: spec, Pace: pace}
	if err := checkPortable(spec.Values); err != nil {
		return nil, err
	}
	loader := new(study.Loader)
	if spec.Command == flags.Sweep {
		if o.grid, err = loader.CheckSweep(ctx, spec); err != nil {
			return nil, err
		}
	}
	job, err := loader.Resolve(ctx, o.point(0))
	if err != nil {
		return nil, err
	}
	if err := job.Check(); err != nil {
		return nil, err
	}
	if o.Digests = digestsOf(job); len(o.Digests) > 0 {
		o.Dir, err = os.Getwd()
	}
	return o, err
}

// checkPortable refuses what cannot reach another machine.
func checkPortable(values flags.Values) error {
	if values["costs"] != nil {
		return flags.Usagef("--costs %q is not available on a cluster, whose shards return summaries and never paths: use backtest", values.Last("costs"))
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		for _, text := range values[name] {
			if !utf8.ValidString(text) {
				return fmt.Errorf("%s %q is not valid UTF-8, so it cannot be sent to workers", inputName(name), text)
			}
			if (name == "book" || name == "source" && text != datasets.Sample) && isStream(text) {
				return flags.Usagef("%s %q is standard input or a pipe, which workers cannot read: save it to a path that they share", inputName(name), text)
			}
		}
	}
	return nil
}

func inputName(flag string) string {
	if flag == "book" {
		return "the book"
	}
	return "--" + flag
}

func isStream(path string) bool {
	if path == "-" || path == "/dev/stdin" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/") {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() && !info.Mode().IsRegular()
}

func digestsOf(job *study.Job) map[string]string {
	digests := map[string]string{}
	if job.Input != nil {
		digests["source"] = job.Input.SHA256
	}
	if job.Book != nil {
		digests["book"] = job.Book.SHA256
	}
	return digests
}

// checkFiles makes sure that a job was made from the files that the submitter saw.
func (o *Order) checkFiles(job *study.Job) error {
	for flag, digest := range digestsOf(job) {
		if digest != o.Digests[flag] {
			return fmt.Errorf("%s %q has changed or is another file here: its SHA-256 is %s, and was %s when the study was submitted",
				inputName(flag), o.Path(flag), digest, o.Digests[flag])
		}
	}
	return nil
}

// Path returns where the file that a flag names is, or "" if it names none.
func (o *Order) Path(flag string) string {
	name := o.Spec.Values.Last(flag)
	if name == "" || flag == "source" && name == datasets.Sample {
		return name
	}
	return o.loader().Locate(name)
}

func (o *Order) loader() *study.Loader { return &study.Loader{Dir: o.Dir} }

func (o *Order) points() int {
	if o.grid == nil {
		return 1
	}
	return o.grid.Len()
}

func (o *Order) point(index int) study.Spec {
	if o.grid == nil {
		return o.Spec
	}
	return study.Spec{Command: flags.Sweep, Values: o.grid.Point(index)}
}

// at says at which point an error arose, if there are several.
func (o *Order) at(index int, err error) error {
	if o.grid == nil || errors.Is(err, store.ErrServer) {
		return err
	}
	return study.AtPoint(o.grid, index, err)
}

// open returns the ticket's order. Versions may differ in their random streams and
// in the form of their summaries, so only the submitter's will do.
func (t ticket) open(ctx context.Context, s store.Store) (*Order, error) {
	if t.Version != version.Number {
		return nil, fmt.Errorf("version %s cannot take part in a study submitted with version %s: use one version throughout", version.Number, t.Version)
	}
	data, err := s.Get(ctx, t.Order)
	if err != nil {
		return nil, err
	}
	o := new(Order)
	if err := json.Unmarshal(data, o); err != nil {
		return nil, fmt.Errorf("reading the study's settings: %w", err)
	}
	if o.Spec.Command == flags.Sweep {
		o.grid, err = o.loader().Grid(o.Spec)
	}
	return o, err
}
