// Package formula turns an expression such as "spot > strike ? 1 : 0" into a
// strategy. The expr library parses it. Its tree then becomes a list of steps
// that each work on a whole block of paths, with no loop and no jump among them.
package formula

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/strategy"
)

// Formula is a strategy that holds what an expression gives. It is safe for concurrent use.
type Formula struct {
	// Nu is that of the holding student_t, as in [strategy.StudentT].
	Nu float64

	*program
}

type program struct {
	steps     []step
	result    int
	variables map[string]int // the step of each one in use
	frames    sync.Pool
}

// step computes a value from those of earlier steps.
type step struct {
	shared bool // by all paths, and so computed once
	run    func(dst []float64, in *frame)
}

// frame is the memory of one call.
type frame struct {
	now    *strategy.View
	nu     float64
	values [][]float64 // by step
	memory []float64
}

// Uses reports whether the formula reads a variable.
func (f Formula) Uses(variable string) bool {
	_, ok := f.variables[variable]
	return ok
}

// Validate checks Nu.
func (f Formula) Validate() error { return strategy.StudentT{Nu: f.Nu}.Validate() }

// Hedge implements [strategy.Strategy]. A result that is not finite ends the study.
func (f Formula) Hedge(dst []float64, now *strategy.View) {
	if len(dst) == 0 {
		return
	}
	in, ok := f.frames.Get().(*frame)
	if !ok {
		in = &frame{values: make([][]float64, len(f.steps))}
	}
	in.now, in.nu = now, f.Nu
	in.memory = slices.Grow(in.memory[:0], len(f.steps)*len(dst))
	for i, s := range f.steps {
		lanes := len(dst)
		if s.shared {
			lanes = 1
		}
		in.values[i] = in.memory[i*len(dst) : i*len(dst)+lanes]
		s.run(in.values[i], in)
	}
	copy(dst, in.values[f.result])
	if sum, _, _, _ := kernel.PowerSums(dst, 0); !limit.Finite(sum) && now.Err == nil {
		now.Err = f.explain(dst, in)
	}
	in.now = nil
	f.frames.Put(in)
}

// explain shows what the formula saw on the first path where it has no finite value.
func (f Formula) explain(dst []float64, in *frame) error {
	path := slices.IndexFunc(dst, func(x float64) bool { return !limit.Finite(x) })
	if path < 0 {
		return nil
	}
	var seen []string
	for _, v := range variables {
		if at, ok := f.variables[v.name]; ok && v.name != "step" {
			seen = append(seen, fmt.Sprintf(", %s %.6g", v.name, in.values[at][min(path, len(in.values[at])-1)]))
		}
	}
	return fmt.Errorf("the formula gives %v at step %d%s", dst[path], in.now.Step, strings.Join(seen, ""))
}
