package study

import (
	"errors"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/strategy"
)

// strategies is the table of what --strategy can name.
var strategies = []strategyKind{
	{
		name: "student-t", help: "minimal-variance hedge for Student-t price changes",
		options: []strategyOption{{name: "nu", help: "degrees of freedom, above 2 (default: --nu)", check: limit.CheckNu}},
		build: func(given options, nu func() float64) strategy.Strategy {
			if own, ok := given["nu"]; ok {
				return strategy.StudentT{Nu: own}
			}
			return strategy.StudentT{Nu: nu()}
		},
	},
	fixedStrategy("gaussian", "minimal-variance hedge for Gaussian price changes", strategy.Gaussian{}),
	fixedStrategy("unhedged", "holds nothing", strategy.Unhedged{}),
	{
		name: "black-scholes", help: "Black–Scholes delta", options: []strategyOption{volOption},
		build: func(given options, _ func() float64) strategy.Strategy {
			return strategy.BlackScholes{Vol: given["vol"]}
		},
	},
	{
		name: "leland", help: "Black–Scholes delta at a volatility raised for fees", options: []strategyOption{volOption},
		build: func(given options, _ func() float64) strategy.Strategy { return strategy.Leland{Vol: given["vol"]} },
	},
	{
		name: "whalley-wilmott", help: "no-trade band around the Black–Scholes delta",
		options: []strategyOption{{name: "aversion", help: "risk aversion; more narrows the band (default: 1)"}, volOption},
		build: func(given options, _ func() float64) strategy.Strategy {
			aversion, ok := given["aversion"]
			if !ok {
				aversion = 1
			}
			return strategy.WhalleyWilmott{Aversion: aversion, Vol: given["vol"]}
		},
	},
}

// strategyKind is all that the program knows of a strategy.
type strategyKind struct {
	name, help string
	options    []strategyOption
	// build takes the options given, and a way to get the study's ν.
	build func(given options, nu func() float64) strategy.Strategy
}

func fixedStrategy(name, help string, s strategy.Strategy) strategyKind {
	return strategyKind{name: name, help: help, build: func(options, func() float64) strategy.Strategy { return s }}
}

// strategyOption is a key that a strategy takes.
type strategyOption struct {
	name, help string
	whole      bool
	annual     bool // so the length of a step matters
	// check refuses a value at once where the library would take it for its default.
	check func(float64) error
}

// options are the values given to a strategy, by key.
type options map[string]float64

var volOption = strategyOption{
	name: "vol", help: "annual volatility to hedge at (default: the current σ over the price)", annual: true,
	check: func(vol float64) error {
		if vol == 0 {
			return errors.New("vol 0 must be above 0")
		}
		return nil
	},
}

// commonOptions work on every strategy.
var commonOptions = []strategyOption{
	{name: "every", help: "trade only every this many steps", whole: true},
	{name: "band", help: "stay within this many units of the target, trading to the nearest edge"},
}

// ListStrategies carries out the strategies command.
func (k *Kinds) ListStrategies() *document.Strategies {
	describe := func(options []strategyOption) []document.StrategyOption {
		described := []document.StrategyOption{}
		for _, o := range options {
			described = append(described, document.StrategyOption{Name: o.name, Description: o.help})
		}
		return described
	}
	doc := &document.Strategies{Schema: report.Schema, CommonOptions: describe(commonOptions)}
	for _, kind := range k.strategies {
		doc.Strategies = append(doc.Strategies, document.Strategy{Name: kind.name, Description: kind.help, Options: describe(kind.options)})
	}
	return doc
}
