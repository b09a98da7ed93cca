// Spread times seeded combinations of command, market, payoff, strategy and objective at
// their default sizes, and lists the slowest. It counts processor time, on all cores together.
//
//	go build ./cmd/backtest && go run ./bench/spread -program ./backtest
//
// With -long the options last a quarter or a year, and the other commands do more.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"time"
)

type timing struct {
	line    string
	seconds float64
}

func main() {
	program := flag.String("program", "backtest", "the program to time")
	count := flag.Int("count", 300, "combinations to try")
	seed := flag.Uint64("seed", 1, "seed of the combinations")
	limit := flag.Duration("limit", 5*time.Minute, "how long one may run")
	long := flag.Bool("long", false, "try 63 and 252 steps, with several strategies, bands and hedge options")
	flag.Parse()
	log.SetFlags(0)
	if _, err := exec.LookPath(*program); err != nil {
		log.Fatal(err)
	}
	choose := chooser{rand.New(rand.NewPCG(*seed, 0))}
	next := choose.line
	if *long {
		next = choose.longLine
	}
	var timings []timing
	for range *count {
		line := strings.Join(strings.Fields(next()), " ")
		seconds, refusal := measure(*program, line, *limit)
		log.Printf("%7.2f  %s  %s", seconds, line, refusal)
		if refusal == "" {
			timings = append(timings, timing{line, seconds})
		}
	}
	if len(timings) == 0 {
		log.Fatal("every combination was refused")
	}
	slices.SortFunc(timings, func(a, b timing) int { return cmp.Compare(b.seconds, a.seconds) })
	fmt.Printf("%d of %d ran: the median took %.2f s, and nine in ten at most %.2f s\n",
		len(timings), *count, timings[len(timings)/2].seconds, timings[len(timings)/10].seconds)
	for _, t := range timings[:min(15, len(timings))] {
		fmt.Printf("%7.2f  %s\n", t.seconds, t.line)
	}
}

// measure counts a run that was stopped at the limit as one that ran.
func measure(program, line string, limit time.Duration) (seconds float64, refusal string) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	var stderr strings.Builder
	command := exec.CommandContext(ctx, program, strings.Fields(line)...)
	command.Stderr = &stderr
	err := command.Run()
	if err != nil && ctx.Err() == nil {
		refusal = cmp.Or(strings.TrimSpace(stderr.String()), err.Error())
	}
	if state := command.ProcessState; state != nil {
		seconds = (state.UserTime() + state.SystemTime()).Seconds()
	}
	return seconds, refusal
}

type chooser struct{ *rand.Rand }

func (c chooser) oneOf(choices ...string) string { return choices[c.IntN(len(choices))] + " " }

func (c chooser) line() string {
	switch draw := c.IntN(20); {
	case draw < 9:
		return "run " + c.market() + c.option() + c.hedge(c.oneOf("", "", "", "--hedge-with put --strategy delta-gamma"))
	case draw < 14:
		return "replay sp500 " + c.oneOf("", "", "--nu fit", "--vol-model ewma", "--vol-model garch") + c.option() + c.hedge("")
	case draw < 15:
		return "risk examples/book.csv " + c.market() + c.oneOf("", "--horizon 1") + c.hedge("")
	case draw < 16:
		return "sweep --vary strike=98,102 " + c.market() + c.hedge("")
	case draw < 17:
		return "portfolio examples/portfolio.csv --source examples/portfolio-prices.csv " +
			c.oneOf("", "--horizon 10") + c.oneOf("", "--by desk") + c.oneOf("", "--implied INDEX=VOLX")
	case draw < 19:
		return "trade made-up " + c.oneOf("", "--sell put:delta=0.25", "--sell call --buy call:days=90") + c.oneOf("", "--open-every 1")
	}
	return c.oneOf("score made-up", "quotes made-up", "fit made-up --model heston", "fit made-up --model merton", "fit sp500 --model garch-t")
}

func (c chooser) market() string {
	return "--market " + c.oneOf("student-t", "gaussian", "gbm", "heston", "merton", "garch", "bootstrap --source sp500")
}

func (c chooser) option() string {
	return c.oneOf("", "--steps 21") + c.oneOf("", "--payoff put --strike 97", "--payoff digital-call", "--payoff straddle",
		"--payoff asian-call", "--payoff lookback-put", "--knock-out 105", "--payoff put --knock-in 95")
}

func (c chooser) hedge(more string) string {
	return c.oneOf("", "--strategy black-scholes", "--strategy leland --cost 10bp", "--strategy whalley-wilmott --cost 10bp",
		"--strategy black-scholes:band=best --cost 10bp", "--strategy optimal", "--strategy optimal --cost 10bp") +
		c.oneOf("", "", "--objective es", "--objective mean-variance --aversion 1") + more
}

func (c chooser) longLine() string {
	steps := c.oneOf("--steps 63", "--steps 252")
	switch draw := c.IntN(20); {
	case draw < 7:
		return "run " + c.market() + c.option() + steps + c.hedges() + c.oneOf("", "", "--rate 4% --dividend 2%", "--horizon 10", "--explain worst")
	case draw < 9:
		return "run " + c.market() + steps + "--hedge-with put --option-cost 1% " + c.oneOf("--strategy delta-gamma", "--strategy delta-vega", "--strategy optimal")
	case draw < 15:
		return "replay sp500 " + c.oneOf("", "", "--nu fit", "--vol-model ewma", "--vol-model garch") + c.option() + steps + c.hedges()
	case draw < 16:
		return "exact " + steps + c.oneOf("--nu 2.2", "--nu 30", "--market gaussian") + c.oneOf("", "--payoff digital-put", "--payoff straddle --rate 4%")
	case draw < 17:
		return "portfolio examples/fund.csv --source examples/portfolio-prices.csv --source examples/fund-rates.csv --partial --currency EUR " +
			c.oneOf("--horizon 10", "--horizon 63") + c.oneOf("", "--by underlying") + c.oneOf("", "--against examples/fund-yesterday.csv")
	case draw < 19:
		return "trade made-up --open-every 1 --days 90 --cost 2bp " + c.oneOf("", "--sell put:delta=0.25 --sell call:delta=0.25") +
			c.oneOf("", "--strategy hull-white", "--strategy whalley-wilmott --strategy student-t:band=0.05")
	}
	return c.oneOf("score made-up --strategy student-t:nu=4.5 --strategy hull-white", "validate examples/pnl.csv --details")
}

// hedges is the default strategies, or several others, with or without fees.
func (c chooser) hedges() string {
	return c.oneOf("", "--cost 5bp", "--strategy black-scholes --strategy leland --strategy whalley-wilmott --cost 10bp",
		"--strategy black-scholes:every=5 --strategy student-t:band=0.05 --cost 10bp --ticket 0.01",
		"--strategy black-scholes:band=best --cost 10bp", "--strategy black-scholes --strategy optimal")
}
