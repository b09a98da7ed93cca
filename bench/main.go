// Bench times the backtest program as a whole process, beside the NumPy and Numba
// peers where their scripts are found, and prints the ratios. Run it from the
// repository's root on an idle machine: go run ./bench
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"text/tabwriter"
)

func main() {
	peers := flag.String("peers", "../shared/peers", "folder with numba_peer.py and numpy_peer.py")
	python := flag.String("python", "/usr/bin/python3", "a Python with numba and scipy")
	repeats := flag.Int("repeats", 9, "runs of each short workload, of which the median counts")
	flag.Parse()
	log.SetFlags(0)
	if err := measureAll(*peers, *python, max(*repeats, 1)); err != nil {
		log.Fatal(err)
	}
}

func measureAll(peers, python string, repeats int) error {
	folder, err := os.MkdirTemp("", "bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	b := bench{program: filepath.Join(folder, "backtest.exe"), repeats: repeats, out: tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)}
	if text, err := exec.Command("go", "build", "-o", b.program, "./cmd/backtest").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, text)
	}
	book := filepath.Join(folder, "book.csv")
	if err := os.WriteFile(book, thousandPositions(), 0o600); err != nil {
		return err
	}
	defer b.out.Flush()
	fmt.Fprintln(b.out, "workload\tseconds\tpeak MB\tcomparison")

	const headline = "run --paths 1e7"
	base := b.time(headline, nil, func(s float64) string { return rate(7e7, s) })
	for _, peer := range []string{"numba_peer.py", "numpy_peer.py"} {
		b.timePeer(python, filepath.Join(peers, peer), base)
	}
	against := func(what string, scale float64) func(float64) string {
		return func(s float64) string { return fmt.Sprintf("%.2f × the first%s", s/base*scale, what) }
	}
	b.time(headline+" --workers 1", nil, against("", 1))
	b.time(headline, []string{"GODEBUG=cpu.avx512f=off"}, against("", 1))
	b.time(headline, []string{"GODEBUG=cpu.avx512f=off,cpu.avx2=off"}, against("", 1))
	long := b.time("run --paths 1e9", nil, against("", 1))
	alone := b.time("run --paths 1e9 --workers 1", nil, func(s float64) string { return fmt.Sprintf("%.2f × all cores", s/long) })
	b.timePair("run --paths 5e8 --workers 1", alone)
	b.time("run --paths 1e9 --level 0.5 --level 0.99999", nil, against("", 1))
	b.time("run --paths 1e9 --costs "+discard(folder), nil, nil)
	b.time("run --nu 4.6 --steps 252", nil, against(", per path-step", 7e7/252e6))
	b.time("run --nu 4.6 --steps 252 --cost 0.001", nil, against(", per path-step", 7e7/252e6))
	b.time("run --market gbm --strategy black-scholes --steps 84", nil, func(s float64) string { return rate(84e6, s) })
	for _, line := range []string{
		"run", "replay sp500", "exact --nu 4.6 --steps 252", "run --nu 4.6 --steps 252 --paths 1", "risk " + book + " --paths 1e5",
	} {
		b.time(line, nil, nil)
	}
	return b.err
}

func rate(pathSteps, seconds float64) string {
	return fmt.Sprintf("%.0f million path-steps a second", pathSteps/seconds/1e6)
}

// discard returns a costs file that takes no disk, where links allow one.
func discard(folder string) string {
	path := filepath.Join(folder, "costs.parquet")
	_ = os.Symlink(os.DevNull, path)
	return path
}

func thousandPositions() []byte {
	payoffs := strings.Fields("call put digital-call digital-put")
	book := []byte("payoff,strike,steps,quantity\n")
	for i := range 1000 {
		book = fmt.Appendf(book, "%s,%.2f,21,%d\n", payoffs[i%4], 90+float64(i)/50, 2*(i%7)-7)
	}
	return book
}
