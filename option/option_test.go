package option_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/option"
)

func ExampleBook() {
	collar := option.Book{
		{Option: option.Option{Payoff: option.Call, Strike: 105, Steps: 21}, Quantity: -1},
		{Option: option.Option{Payoff: option.Put, Strike: 95, Steps: 63}, Quantity: 1},
	}
	fmt.Println(collar[0].Payoff, "written; the last expiry is", collar.Steps(), "steps away")
	// Output: call written; the last expiry is 63 steps away
}

func TestPayoffsKeepTheirNames(t *testing.T) {
	for name, want := range map[string]option.Payoff{
		"call": option.Call, "put": option.Put, "digital-call": option.DigitalCall, "digital-put": option.DigitalPut,
	} {
		if got, err := option.ParsePayoff(name); got != want || err != nil || got.String() != name {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
	if _, err := option.ParsePayoff("cal"); err == nil || !strings.Contains(err.Error(), "digital-put") {
		t.Errorf("got %v, want the list of payoffs", err)
	}
}

func TestValidateNamesTheField(t *testing.T) {
	for want, p := range map[string]option.Position{
		"payoff(99)":    {Option: option.Option{Payoff: 99, Steps: 1}},
		"strike NaN":    {Option: option.Option{Strike: math.NaN(), Steps: 1}},
		"steps 0":       {},
		"steps 10001":   {Option: option.Option{Steps: option.MaxSteps + 1}},
		"quantity +Inf": {Option: option.Option{Steps: 1}, Quantity: math.Inf(1)},
	} {
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestEveryPayoffHasANameAndHelp(t *testing.T) {
	for _, p := range option.Payoffs() {
		if got, err := option.ParsePayoff(p.String()); got != p || err != nil {
			t.Errorf("%v: parsed as %v, %v", p, got, err)
		}
	}
}

func TestABarrierNeedsAKindAndAPlainPayoff(t *testing.T) {
	for want, o := range map[string]option.Option{
		"barrier 90 needs a kind":     {Steps: 1, Barrier: option.Barrier{Level: 90}},
		"unknown barrier(7)":          {Steps: 1, Barrier: option.Barrier{Kind: 7}},
		"not to the payoff asian-put": {Payoff: option.AsianPut, Steps: 1, Barrier: option.Barrier{Kind: option.KnockIn, Level: 90}},
	} {
		if err := o.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func ExampleBook_Legs() {
	book := option.Book{
		{Option: option.Option{Payoff: option.Stock}, Quantity: 100},
		{Option: option.Option{Payoff: option.Straddle, Strike: 95, Steps: 63}, Quantity: -2},
	}
	for _, leg := range book.Legs() {
		fmt.Println(leg.Quantity, leg.Payoff, leg.Strike, leg.Steps)
	}
	// Output:
	// 100 stock 0 63
	// -2 call 95 63
	// -2 put 95 63
}
