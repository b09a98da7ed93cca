package strategy

import (
	"fmt"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// Every follows Strategy at steps 0, Steps, 2·Steps, … and holds in between.
type Every struct {
	Steps    int
	Strategy Strategy
}

// Validate checks Steps and the wrapped strategy.
func (e Every) Validate() error {
	if e.Steps < 1 {
		return fmt.Errorf("every %d must be at least 1", e.Steps)
	}
	return validate(e.Strategy)
}

// Hedge implements [Strategy].
func (e Every) Hedge(dst []float64, now *View) {
	if now.Step%e.Steps == 0 {
		e.Strategy.Hedge(dst, now)
		return
	}
	copy(dst, now.Holding)
}

// Band stays within Width units of what Strategy would hold, and trades to the
// nearest edge when it is outside. It starts, like any hedge, from nothing.
type Band struct {
	Width    float64
	Strategy Strategy
}

// Validate checks Width and the wrapped strategy.
func (b Band) Validate() error {
	if err := checkNotNegative("band", b.Width); err != nil {
		return err
	}
	return validate(b.Strategy)
}

// Hedge implements [Strategy].
func (b Band) Hedge(dst []float64, now *View) {
	target, width := now.borrow(), now.borrow()
	b.Strategy.Hedge(target, now)
	kernel.Fill(width, b.Width)
	kernel.Clamp(dst, now.Holding, target, width)
	now.giveBack(width)
	now.giveBack(target)
}
