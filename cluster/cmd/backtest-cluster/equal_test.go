//go:build unix

package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func bookOf(rows int) string {
	var text strings.Builder
	text.WriteString("payoff,strike,steps,quantity,desk\n")
	for i := range rows {
		fmt.Fprintf(&text, "%s,%g,%d,%d,<Zürich & %d>\n", []string{"call", "put", "digital-call"}[i%3], 98+float64(i%9)/2, 1+i%4, i%5*2-5, i)
	}
	return text.String()
}

func pricesOf(rows int) string {
	random, price := rand.New(rand.NewPCG(1, 2)), 100.0
	var text strings.Builder
	text.WriteString("close\n")
	for range rows {
		price *= math.Exp(0.01 * random.NormFloat64())
		fmt.Fprintf(&text, "%.4f\n", price)
	}
	return text.String()
}

func repeated(format string, count int) string {
	var text strings.Builder
	for i := 1; i <= count; i++ {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func TestOutputEqualsBacktests(t *testing.T) {
	for _, c := range []struct {
		name, study, pace string
		shows             func(*record) bool
	}{
		{"exact quantiles are one shard", "run", "--shard-time 1ms",
			func(r *record) bool { return r.completed[pointsActivity] == 1 && r.completed[shardActivity] == 0 }},
		{"run in nested gathers", "run --paths 3000001 --level 0.5 --level 0.999 --cost 0.001", "--shard-time 4ms",
			func(r *record) bool { return r.completed[shardActivity] > 16 && len(r.workers) == 2 }},
		{"run continues as new", "run --paths 2e6 --nu 4.6 --payoff digital-put --seed 7", "--shard-time 5ms --in-flight 3",
			func(r *record) bool { return r.continued[pointWorkflow] > 2 && r.mostPending == 3 }},
		{"run on a history", "run --market bootstrap --source prices.csv --paths 2e6", "--shard-time 20ms",
			func(r *record) bool { return r.completed[shardActivity] > 1 }},
		{"run on a fit to the sample", "run --market garch --source sp500 --paths 1500000", "--shard-time 20ms",
			func(r *record) bool { return r.completed[shardActivity] > 1 }},
		{"64 strategies at 100 levels",
			"run --paths 1100000 --steps 2" + repeated(" --strategy student-t:nu=3.%02d", 64) + repeated(" --level 0.%02d5", 99) + " --level 0.999", "--shard-time 400ms",
			func(r *record) bool { return r.completed[shardActivity] > 1 && r.completed[discardActivity] > 0 }},
		{"sweep continues as new", "sweep --vary strike=95:105:0.05 --vary seed=1:6:1 --paths 500", "--shard-time 300ms --in-flight 4",
			func(r *record) bool { return r.continued[studyWorkflow] > 1 && r.completed[pointsActivity] < 100 }},
		{"sweep of small and large points", "sweep --vary nu=3,5 --vary paths=100,2e6,1000,2000", "--shard-time 20ms",
			func(r *record) bool { return r.completed[shardActivity] > 4 && r.completed[pointsActivity] == 3 }},
		{"sweep of replays", "sweep --source prices.csv --vary lookback=20,60", "--shard-time 1ms",
			func(r *record) bool { return r.completed[pointsActivity] == 2 }},
		{"risk in two rounds", "risk book.csv --paths 1200000 --level 0.9 --level 0.99 --cost 0.001", "--shard-time 30ms --in-flight 5",
			func(r *record) bool { return r.continued[pointWorkflow] > 2 }},
		{"risk on a history", "risk ./book.csv --source prices.csv --horizon 1", "",
			func(r *record) bool { return r.completed[pointsActivity] == 1 }},
		{"risk of 10000 rows", "risk large.csv --paths 600" + repeated(" --level 0.9%d", 5), "",
			func(r *record) bool { return r.completed[pointsActivity] == 1 }},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := parallelSite(t)
			s.write("book.csv", bookOf(6))
			s.write("large.csv", bookOf(10_000))
			s.write("prices.csv", pricesOf(400))
			s.worker(1)
			s.worker(2)
			submitter := s.start(c.study + " --format json " + c.pace)
			s.wantSame(s.exits(submitter, 0), s.local(c.study+" --format json"))
			if r := s.record(s.submittedID(submitter)); !c.shows(r) {
				t.Errorf("the study was not cut as intended: %+v", r)
			}
		})
	}
}

func TestResultInEveryForm(t *testing.T) {
	s := parallelSite(t)
	s.worker(1)
	s.write("study.toml", "paths = 2e6\nformat = \"csv\"\nworkers = 2\n")
	const run = "run --config study.toml"
	submitter := s.start(run + " --shard-time 20ms --html cluster.html --detach")
	id := strings.TrimSpace(s.exits(submitter, 0))
	s.wantIn(submitter.stderr.String(), "result "+id, "--html=cluster.html", "--workers 2 has no effect")

	s.wantSame(s.cluster("result "+id), s.local(run))
	s.wantSame(s.cluster("result --format table --html cluster.html "+id), s.local(run+" --format table --html local.html"))
	s.wantSame(s.read("cluster.html"), s.read("local.html"))
	s.wantIn(s.cluster("status "+id), id+": done")
	s.fails("cancel "+id, 1, "already ended")
	s.fails("result --format xml "+id, 2, `--format "xml"`)
	s.fails("result --html page.html "+s.detach("run --paths 1000"), 1, "submitted without --html")
}
