package kernel

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"slices"
	"testing"
)

// The digests were taken from the assembly on amd64. Where Go fuses products and sums,
// as on arm64, no assembly runs beside the twins, and only these would show it.
var digests = map[string]uint32{
	"SumAbs":          0x1b600b3c,
	"Fill":            0x251f0a19,
	"AddScaled":       0x4371bdca,
	"Affine":          0x8536cb31,
	"Mul":             0x58be07b1,
	"Div":             0x176cd234,
	"Sqrt":            0x9928aa61,
	"Exp":             0x01662c0e,
	"Log":             0x9b780a0e,
	"CosTurns":        0xcfa86ed1,
	"QuadraticNext":   0x7ec283e3,
	"QuadraticGain":   0x16ae24c6,
	"AddSquaredGap":   0x0bd2ba29,
	"Moneyness":       0xb28fa891,
	"Clamp":           0xe5d928cf,
	"Ramp":            0x7769002c,
	"Jump":            0xb7abde5e,
	"Trade":           0xba790716,
	"TradeFree":       0xe327ef9c,
	"PowerSums":       0xee643046,
	"Accumulate":      0x0957328c,
	"AtLeast":         0x2a89bcf0,
	"Below":           0x268657fa,
	"SingleFatCurve":  0x4a7dedbe,
	"SingleEvenCurve": 0x96513ca2,
	"Uniform":         0xf0098d00,
	"Draw":            0xc6ec7f3b,
	"Combine":         0x0df971af,
	"AddShifted":      0x1849021c,
	"FitConvex":       0x48a5da81,
	"Difference":      0xfaa9fb25,
	"HarmonicMeans":   0x428cd803,
	"LowerLeast":      0x69391ec3,
	"LowerAt":         0x9649108c,
	"VertexLeast":     0x7986fd16,
	"VertexAt":        0xa493b2aa,
	"Confine":         0x5bee417c,
	"BySign":          0xb79020b8,
}

// Tables in float64 keep the last bits of package math, which depend on the architecture.
var undigested = []string{"NormalCDF", "FatCurve", "EvenCurve"}

func TestEveryArchitectureGivesTheSameBits(t *testing.T) {
	for _, c := range allCalls() {
		if slices.Contains(undigested, c.name) {
			continue
		}
		o, _ := newOperands(blockLanes, 1, 0)
		for _, lanes := range append(o.in[:], o.dst) {
			o.state.Uniform(lanes)
		}
		o.scalars = [4]float64{0.6, 0.7, 0.3, 0.11}
		c.run(o)
		if slices.ContainsFunc(o.dst, math.IsNaN) {
			t.Errorf("%s gives NaN, which hides its rounding", c.name)
		}
		bits, err := binary.Append(nil, binary.LittleEndian, append(o.dst, o.results[:]...))
		if got := crc32.ChecksumIEEE(bits); err != nil || got != digests[c.name] {
			t.Errorf("%s has the digest %#08x, want %#08x (error %v)", c.name, got, digests[c.name], err)
		}
	}
}
