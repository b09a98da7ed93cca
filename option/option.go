// Package option describes what is traded: a European payoff, its strike and
// its life in hedging steps, alone or as a position in a book.
package option

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/internal/base/limit"
)

// MaxSteps is the longest life an option may have.
const MaxSteps = 10_000

// Payoff is what the holder receives at expiry.
type Payoff int

// A digital pays 1 when the price ends strictly beyond the strike.
const (
	Call Payoff = iota
	Put
	DigitalCall
	DigitalPut
)

var payoffNames = []string{"call", "put", "digital-call", "digital-put"}

// ParsePayoff is the inverse of [Payoff.String].
func ParsePayoff(name string) (Payoff, error) {
	if i := slices.Index(payoffNames, name); i >= 0 {
		return Payoff(i), nil
	}
	return 0, fmt.Errorf("unknown payoff %q: choose from %s", name, strings.Join(payoffNames, ", "))
}

// String returns the name used in flags, books and JSON.
func (p Payoff) String() string {
	if !p.known() {
		return fmt.Sprintf("payoff(%d)", int(p))
	}
	return payoffNames[p]
}

func (p Payoff) known() bool { return p >= Call && p <= DigitalPut }

// IsDigital reports whether the payoff is a fixed amount or nothing.
func (p Payoff) IsDigital() bool { return p == DigitalCall || p == DigitalPut }

// IsPut reports whether the payoff is earned below the strike.
func (p Payoff) IsPut() bool { return p == Put || p == DigitalPut }

// Option is a European option that expires after Steps hedging steps.
type Option struct {
	Payoff Payoff
	Strike float64
	Steps  int
}

// Validate names the first field that is out of range.
func (o Option) Validate() error {
	switch {
	case !o.Payoff.known():
		return fmt.Errorf("unknown %v", o.Payoff)
	case !(math.Abs(o.Strike) <= limit.Magnitude):
		return fmt.Errorf("strike %v must be a number between -%g and %[2]g", o.Strike, limit.Magnitude)
	case o.Steps < 1 || o.Steps > MaxSteps:
		return fmt.Errorf("steps %d must be between 1 and the limit of %d", o.Steps, MaxSteps)
	}
	return nil
}

// Position is a quantity of one option. A negative quantity is written (sold).
type Position struct {
	Option
	Quantity float64
}

// Validate names the first field that is out of range.
func (p Position) Validate() error {
	if !(math.Abs(p.Quantity) <= limit.Magnitude) {
		return fmt.Errorf("quantity %v must be a number between -%g and %[2]g", p.Quantity, limit.Magnitude)
	}
	return p.Option.Validate()
}

// Book is a list of positions on one underlying.
type Book []Position

// Written returns the book of someone who has sold one unit of o.
func Written(o Option) Book { return Book{{Option: o, Quantity: -1}} }

// Steps returns the life of the longest position.
func (b Book) Steps() int {
	longest := 0
	for _, p := range b {
		longest = max(longest, p.Steps)
	}
	return longest
}
