// Package kernel holds the loops that a simulation spends its time in.
//
// Each runs as AVX-512, AVX2 or plain Go, chosen at start-up, and all three give
// the same bits (a NaN's payload aside). For that, the Go code fuses a product
// and a sum only through math.FMA: the float64 conversions around other products
// stop the compiler from fusing them.
//
// Unless a kernel says otherwise, its first slice sets the number of lanes, the
// other slices must be at least as long, and dst may be the very same slice as
// an input. Any length works.
package kernel

//go:generate go run -C gen . -dir ..

type instructionSet uint8

const (
	plainGo instructionSet = iota
	avx2
	avx512
)

// active is read by the assembly too. Only tests change it.
var active = bestInstructionSet()

// Name returns the implementation in use: "avx512", "avx2" or "go".
func Name() string {
	return [...]string{plainGo: "go", avx2: "avx2", avx512: "avx512"}[active]
}

// laneGroup is how many lanes the assembly takes at a time, at either width.
const laneGroup = 8

// vectorLanes returns how many of n lanes go to the assembly. Go does the rest.
func vectorLanes(n int) int {
	if active == plainGo {
		return 0
	}
	return n &^ (laneGroup - 1)
}
