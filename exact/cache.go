package exact

import (
	"sync"

	"github.com/hedgelab/hedgelab/internal/numeric/tsum"
)

// recent keeps the set-up of the last few values of ν.
var recent struct {
	sync.Mutex
	nus   [16]float64
	steps [16]*tsum.Step
	next  int
}

func stepFor(nu float64) *tsum.Step {
	recent.Lock()
	defer recent.Unlock()
	for i, known := range recent.nus {
		if known == nu {
			return recent.steps[i]
		}
	}
	step := tsum.NewStep(nu)
	recent.nus[recent.next], recent.steps[recent.next] = nu, step
	recent.next = (recent.next + 1) % len(recent.nus)
	return step
}
