package exact

// Forget empties the cache of set-ups.
func Forget() {
	recent.Lock()
	defer recent.Unlock()
	clear(recent.nus[:])
}
