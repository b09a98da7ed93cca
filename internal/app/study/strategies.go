package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/strategy"
)

// StrategyKind is a strategy that --strategy can name.
type StrategyKind struct {
	Name        string           `json:"name"`
	Description string           `json:"description"`
	Options     []StrategyOption `json:"options"`

	// build takes the options given, and a way to get the study's ν.
	build func(given map[string]float64, nu func() float64) strategy.Strategy
}

// StrategyOption is a key that a strategy takes.
type StrategyOption struct {
	Name        string `json:"name"`
	Description string `json:"description"`
}

var volOption = StrategyOption{"vol", "annual volatility to hedge at (default: the current σ over the price)"}

// StrategyKinds lists the built-in strategies.
var StrategyKinds = []StrategyKind{
	{
		"student-t", "minimal-variance hedge for Student-t price changes",
		[]StrategyOption{{"nu", "degrees of freedom, above 2 (default: --nu)"}},
		func(given map[string]float64, nu func() float64) strategy.Strategy {
			if own, ok := given["nu"]; ok {
				return strategy.StudentT{Nu: own}
			}
			return strategy.StudentT{Nu: nu()}
		},
	},
	{
		"gaussian", "minimal-variance hedge for Gaussian price changes", []StrategyOption{},
		func(map[string]float64, func() float64) strategy.Strategy { return strategy.Gaussian{} },
	},
	{
		"unhedged", "holds nothing", []StrategyOption{},
		func(map[string]float64, func() float64) strategy.Strategy { return strategy.Unhedged{} },
	},
	{
		"black-scholes", "Black–Scholes delta", []StrategyOption{volOption},
		func(given map[string]float64, _ func() float64) strategy.Strategy {
			return strategy.BlackScholes{Vol: given["vol"]}
		},
	},
	{
		"leland", "Black–Scholes delta at a volatility raised for fees", []StrategyOption{volOption},
		func(given map[string]float64, _ func() float64) strategy.Strategy {
			return strategy.Leland{Vol: given["vol"]}
		},
	},
	{
		"whalley-wilmott", "no-trade band around the Black–Scholes delta",
		[]StrategyOption{{"aversion", "risk aversion; more narrows the band (default: 1)"}, volOption},
		func(given map[string]float64, _ func() float64) strategy.Strategy {
			if _, ok := given["aversion"]; !ok {
				given["aversion"] = 1
			}
			return strategy.WhalleyWilmott{Aversion: given["aversion"], Vol: given["vol"]}
		},
	},
}

// CommonOptions work on every strategy.
var CommonOptions = []StrategyOption{
	{"every", "trade only every this many steps"},
	{"band", "stay within this many units of the target, trading to the nearest edge"},
}

// parseStrategy reads NAME[:key=value,…].
func parseStrategy(text string, nu func() float64) (strategy.Named, error) {
	name, options, hasOptions := strings.Cut(text, ":")
	at := slices.IndexFunc(StrategyKinds, func(k StrategyKind) bool { return k.Name == strings.TrimSpace(name) })
	if at < 0 {
		var known []string
		for _, k := range StrategyKinds {
			known = append(known, k.Name)
		}
		return strategy.Named{}, flags.Usagef("unknown --strategy %q: choose from %s", name, strings.Join(known, ", "))
	}
	kind, given := StrategyKinds[at], map[string]float64{}
	if hasOptions {
		for option := range strings.SplitSeq(options, ",") {
			if err := kind.readOption(option, given); err != nil {
				return strategy.Named{}, flags.Usagef("--strategy %q: %w", text, err)
			}
		}
	}
	named := strategy.Named{Name: text, Strategy: kind.build(given, nu)}
	if width, ok := given["band"]; ok {
		named.Strategy = strategy.Band{Width: width, Strategy: named.Strategy}
	}
	if steps, ok := given["every"]; ok {
		named.Strategy = strategy.Every{Steps: int(steps), Strategy: named.Strategy}
	}
	return named, nil
}

func (k StrategyKind) readOption(option string, given map[string]float64) error {
	key, text, hasValue := strings.Cut(option, "=")
	key = strings.TrimSpace(key)
	var known []string
	for _, o := range slices.Concat(k.Options, CommonOptions) {
		known = append(known, o.Name)
	}
	if !slices.Contains(known, key) {
		return fmt.Errorf("unknown option %q: %s takes %s", key, k.Name, strings.Join(known, ", "))
	}
	if _, twice := given[key]; twice || !hasValue {
		return fmt.Errorf("give option %s once, as %[1]s=VALUE", key)
	}
	value, err := flags.ParseNumber(text)
	if key == "every" {
		_, err = flags.ParseCount(text)
	}
	// In the library a zero stands for the default, which is not what was asked for.
	if err == nil && value == 0 && key == "nu" {
		err = flags.OutOfRange("must be above 2: at or below 2 the variance is infinite")
	}
	if err == nil && value == 0 && key == "vol" {
		err = flags.OutOfRange("must be above 0")
	}
	if err != nil {
		return fmt.Errorf("%s %q %w", key, text, err)
	}
	given[key] = value
	return nil
}

func hedgesAtOwnVol(named strategy.Named) bool { return strings.Contains(named.Name, "vol") }
