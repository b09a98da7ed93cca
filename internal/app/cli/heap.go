package cli

import (
	"runtime"
	"runtime/debug"
)

// PutOffFirstCollection lets the heap reach 16 MB, not 4, before it is first collected.
// Most short commands then never collect, which saves them a few milliseconds.
func PutOffFirstCollection() {
	const usual, patient = 100, 400
	replace := func(expected, percent int) {
		// What the user or a command has set stays.
		if was := debug.SetGCPercent(percent); was != expected {
			debug.SetGCPercent(was)
		}
	}
	replace(usual, patient)
	runtime.AddCleanup(new([64]byte), func(struct{}) { replace(patient, usual) }, struct{}{})
}
