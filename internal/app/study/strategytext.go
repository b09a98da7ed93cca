package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/strategy"
)

// hedge is a strategy as it was asked for.
type hedge struct {
	text  string
	kind  strategyKind
	given options
	// usesYears is true if an option is an annual figure.
	usesYears bool
}

// parseHedge reads NAME[:key=value,…].
func parseHedge(text string, kinds []strategyKind) (hedge, error) {
	name, list, hasOptions := strings.Cut(text, ":")
	at := slices.Index(namesOf(kinds), strings.TrimSpace(name))
	if at < 0 {
		return hedge{}, flags.Usagef("unknown --strategy %q: choose from %s", name, strings.Join(namesOf(kinds), ", "))
	}
	h := hedge{text: text, kind: kinds[at], given: options{}}
	if hasOptions {
		for item := range strings.SplitSeq(list, ",") {
			if err := h.readOption(item); err != nil {
				return hedge{}, flags.Usagef("--strategy %q: %w", text, err)
			}
		}
	}
	return h, nil
}

func (o strategyOption) String() string { return o.name }

func (h *hedge) readOption(item string) error {
	key, text, hasValue := strings.Cut(item, "=")
	key = strings.TrimSpace(key)
	known := slices.Concat(h.kind.options, commonOptions)
	at := slices.Index(namesOf(known), key)
	if at < 0 {
		return fmt.Errorf("unknown option %q: %s takes %s", key, h.kind.name, strings.Join(namesOf(known), ", "))
	}
	if _, twice := h.given[key]; twice || !hasValue {
		return fmt.Errorf("give option %s once, as %[1]s=VALUE", key)
	}
	o := known[at]
	value, err := flags.ParseNumber(text)
	if o.whole {
		_, err = flags.ParseCount(text)
	}
	if err != nil {
		return fmt.Errorf("%s %q %w", key, text, err)
	}
	if o.check != nil {
		if err := o.check(value); err != nil {
			return flags.OutOfRange(err.Error())
		}
	}
	h.given[key], h.usesYears = value, h.usesYears || o.annual
	return nil
}

func (h hedge) build(nu func() float64) strategy.Named {
	named := strategy.Named{Name: h.text, Strategy: h.kind.build(h.given, nu)}
	if width, ok := h.given["band"]; ok {
		named.Strategy = strategy.Band{Width: width, Strategy: named.Strategy}
	}
	if steps, ok := h.given["every"]; ok {
		named.Strategy = strategy.Every{Steps: int(steps), Strategy: named.Strategy}
	}
	return named
}
