// Coverage measures how often each kind of 95% interval holds the true value,
// over many seeds, and prints a Markdown table.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"strings"

	"github.com/hedgelab/hedgelab/report"
)

var tailExponents = []float64{3, 5, math.Inf(1)}

func main() {
	seeds := flag.Int("seeds", 1000, "runs behind each figure")
	flag.Parse()
	log.SetFlags(0)
	for _, e := range []experiment{simulation(20_000), replay(5105), simulation(1_000_000)} {
		if err := e.print(context.Background(), *seeds); err != nil {
			log.Fatal(err)
		}
	}
}

// experiment is one way of running a study again and again.
type experiment struct {
	title string
	// run returns the intervals of one seed. Seed 0 gives the truth as their values.
	run func(ctx context.Context, nu float64, seed uint64) ([]measure, error)
}

// measure is one kind of interval, for one or more strategies.
type measure struct {
	name      string
	estimates []report.Estimate
	warned    bool
}

type count struct{ given, held, warned, runs int }

func (c count) String() string {
	if c.given == 0 {
		return "–"
	}
	text := fmt.Sprintf("%.1f", 100*float64(c.held)/float64(c.given))
	if 2*c.warned > c.runs {
		text += " (warns)"
	}
	return text
}

func (e experiment) print(ctx context.Context, seeds int) error {
	var rows []string
	for _, nu := range tailExponents {
		truth, counts, err := e.measure(ctx, nu, seeds)
		if err != nil {
			return err
		}
		for i, c := range counts {
			if i == len(rows) {
				rows = append(rows, "| "+truth[i].name+" |")
			}
			rows[i] += " " + c.String() + " |"
		}
	}
	fmt.Printf("| %s | ν = 3 | ν = 5 | Gaussian |\n|---|---|---|---|\n%s\n\n", e.title, strings.Join(rows, "\n"))
	return nil
}

func (e experiment) measure(ctx context.Context, nu float64, seeds int) ([]measure, []count, error) {
	truth, err := e.run(ctx, nu, 0)
	if err != nil {
		return nil, nil, err
	}
	counts := make([]count, len(truth))
	for seed := range uint64(seeds) {
		measures, err := e.run(ctx, nu, seed+1)
		if err != nil {
			return nil, nil, err
		}
		for i, m := range measures {
			counts[i].add(m, truth[i])
		}
	}
	return truth, counts, nil
}

func (c *count) add(m, truth measure) {
	c.runs++
	if m.warned {
		c.warned++
	}
	for i, e := range m.estimates {
		if want := truth.estimates[i].Value; e.Low != nil && !math.IsInf(want, 0) {
			c.given++
			if *e.Low <= want && want <= *e.High {
				c.held++
			}
		}
	}
}
