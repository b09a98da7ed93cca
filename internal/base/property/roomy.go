package property

import (
	"flag"
	"runtime"
	"testing"
)

// ballastBytes is where the saving levels off. Nothing writes to them, so they take no memory.
const ballastBytes = 48 << 20

// Roomy is for the TestMain of a package whose tests make much garbage and keep little.
// With a heap that small they would spend a third of their time in the collector.
type Roomy struct{ *testing.M }

// Run runs the tests with a heap that is seldom collected. Benchmarks get the usual one.
func (r Roomy) Run() int {
	flag.Parse()
	if flag.Lookup("test.bench").Value.String() == "" {
		defer runtime.KeepAlive(make([]byte, ballastBytes))
	}
	return r.M.Run()
}
