package exotic

import "sync"

// A profile is a solved problem: a function of one number, safe for concurrent use.
type profile = func(float64) float64

// A problem is a comparable value that holds all that its solution S depends on.
type problem[S any] interface {
	comparable
	solve() S
}

// maxSolutions bounds each cache, which starts afresh when it is full. The largest
// solution takes under 1 MB, and a usual one 2 to 10 kB.
const maxSolutions = 256

// A cache lets the blocks of a study share what was solved. It changes no result.
type cache[P problem[S], S any] struct {
	mu        sync.Mutex
	solutions map[P]func() S
	most      int
}

func (c *cache[P, S]) get(p P) S {
	c.mu.Lock()
	solved := c.solutions[p]
	if solved == nil {
		if c.solutions == nil || len(c.solutions) >= c.most {
			c.solutions = map[P]func() S{}
		}
		solved = sync.OnceValue(p.solve)
		c.solutions[p] = solved
	}
	c.mu.Unlock()
	return solved()
}

// recent spares neighbouring paths the cache's lock.
type recent[P problem[profile]] struct {
	problem P
	profile profile
}

func (r *recent[P]) get(c *cache[P, profile], p P) profile {
	if r.profile == nil || p != r.problem {
		r.problem, r.profile = p, c.get(p)
	}
	return r.profile
}

var (
	recrossings = cache[walk, profile]{most: maxSolutions}
	records     = cache[record, profile]{most: maxSolutions}
	averages    = cache[average, profile]{most: maxSolutions}
)

// A valuer serves one call of [Claim.Values].
type valuer struct {
	recrossing recent[walk]
	record     recent[record]
	average    recent[average]
}
