package forecast

import "sync"

// meter tells the share done of work that shows its size only as it goes. It counts paths,
// and each takes its part of the share that is left, by the latest guess of how many are to come.
type meter struct {
	report func(share float64)
	// Jobs count by their windows and hedges.
	whole, finished float64
	finishedPaths   float64

	sync.Mutex
	share, paths, toCome float64
}

func (j job) weight() float64 { return float64(len(j.windows) * len(j.hedges)) }

// usualPaths is about what one of the job's later rounds takes. The more paths a
// simulation has, the fewer windows are in enough doubt to need one.
func (j job) usualPaths(size int64) float64 {
	const perWindow, mostNodes = surveyPaths / 10, 7
	if j.alike {
		return float64(size)
	}
	return float64(min(int64(len(j.windows))*perWindow, mostNodes*size))
}

// expect is told of the paths that a job is about to simulate, and of the sizes of its later rounds.
func (m *meter) expect(j job, paths float64, later []int64) {
	// The cells may have to be halved, and simulated again.
	const again = 0.25
	m.toCome = (1 + again) * paths
	for _, size := range later {
		m.toCome += j.usualPaths(size)
	}
	perWeight := (m.paths + m.toCome) / j.weight()
	if m.finished > 0 {
		perWeight = m.finishedPaths / m.finished
	}
	m.toCome += perWeight * (m.whole - m.finished - j.weight())
}

// simulated may be called from several goroutines, between the calls of the other methods.
func (m *meter) simulated(paths float64) {
	m.Lock()
	defer m.Unlock()
	m.share += (1 - m.share) * paths / max(m.toCome, paths)
	m.paths, m.toCome = m.paths+paths, m.toCome-paths
	m.report(m.share)
}

func (m *meter) finish(j job) { m.finished, m.finishedPaths = m.finished+j.weight(), m.paths }
