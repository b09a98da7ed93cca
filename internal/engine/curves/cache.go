package curves

import (
	"maps"
	"math"
	"sync"
	"sync/atomic"

	"github.com/hedgelab/hedgelab/internal/numeric/tsum"
)

// The cache starts afresh when a new ν finds it past either limit. A replay that
// alternates among a hundred values of ν, with 252 steps each, stays within both.
const (
	maxFamilies = 256
	maxCurves   = 32_768
)

var cache struct {
	families atomic.Pointer[map[uint64]*Family] // by the bits of ν, which hash faster; copied on write
	curves   atomic.Int64                       // built since the last fresh start
	write    sync.Mutex
}

func cached() map[uint64]*Family {
	if families := cache.families.Load(); families != nil {
		return *families
	}
	return nil
}

// For returns the curves for ν > 2; +Inf is the Gaussian. A family stays valid
// after the cache has let go of it.
func For(nu float64) *Family {
	key := math.Float64bits(nu)
	if f := cached()[key]; f != nil {
		return f
	}
	cache.write.Lock()
	defer cache.write.Unlock()
	families := cached()
	if f := families[key]; f != nil {
		return f
	}
	if families == nil || len(families) >= maxFamilies || cache.curves.Load() > maxCurves {
		families = map[uint64]*Family{}
		cache.curves.Store(0)
	}
	f := &Family{step: tsum.NewStep(nu)}
	families = maps.Clone(families)
	families[key] = f
	cache.families.Store(&families)
	return f
}
