// Package heap spares short commands the costs of a young heap. It lets them allocate 16 MB,
// not 4, before the first collection, so that most never collect, and it asks for huge pages.
package heap

import (
	"runtime"
	"runtime/debug"
)

// The heap is first collected at this many bytes for each percent of GOGC.
const bytesPerPercent = 4 << 20 / 100

// This cannot wait for main: the other packages' tables take 4 MB before it.
func init() {
	const usual, patient = 100, (16<<20 + ballastBytes) / bytesPerPercent
	replace := func(expected, percent int) {
		// What the user or a command has set stays.
		if was := debug.SetGCPercent(percent); was != expected {
			debug.SetGCPercent(was)
		}
	}
	replace(usual, patient)
	adviseHugePages()
	runtime.AddCleanup(new([64]byte), func(struct{}) { replace(patient, usual) }, struct{}{})
}
