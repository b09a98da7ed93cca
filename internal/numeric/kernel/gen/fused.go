package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// fusedVector takes a tile of lanes at a time through every step of every account. It stops
// ahead of the first tile with a price out of reach, and returns how many lanes it did.
var fusedKernels = []kernel{{
	"fusedVector",
	"(lanes int, prices [][]float64, steps []fusedStep, accounts []Account, shift float64, reach float32, opens bool, scratch *tileScratch) int", fused,
}}

// Where the fields of kernel's types lie, in bytes.
const (
	sliceBytes = 24

	stepTable    = 0
	stepGain     = 8
	stepOffset   = 16
	stepStretch  = 24
	stepSignMask = 28
	stepBytes    = 32

	accountCost    = 0 * sliceBytes
	accountHolding = 1 * sliceBytes
	accountGap     = 2 * sliceBytes
	accountTraded  = 3*sliceBytes + 8
	accountBytes   = accountTraded + 8

	// The scratch has these for each step of a tile. The last three are in single precision.
	scratchMoves     = 0
	scratchBest      = 512
	scratchDistances = 1024
	scratchSizes     = 1280
	scratchCurve     = 1536
	scratchBytes     = 1792
)

// A tile is the lanes that are looked up together. Its accounts stay in registers a span at a time.
type tile struct {
	*machine
	index reg.Register
}

// tileVectors is the number of float64 vectors in a tile.
const tileVectors = 2 * singleVectors

// A span is some consecutive float64 vectors of a tile.
type span struct{ first, count int }

// spans are as long as the registers allow. The best account has no gap to keep in them.
func (t tile) spans(isBest bool) (spans []span) {
	count := t.lanes() / 2
	if isBest {
		count *= 2
	}
	for first := 0; first < tileVectors; first += count {
		spans = append(spans, span{first, count})
	}
	return spans
}

func (t tile) vectorAt(base reg.Register, field, i int) operand.Mem {
	return operand.Mem{Base: base, Disp: field + 8*t.lanes()*i}
}

func fused(m *machine) {
	t := tile{m, m.counter()}
	tiles, accounts, idle, next, done := m.newLabel("tile"), m.newLabel("account"), m.newLabel("idle"), m.newLabel("next"), m.newLabel("done")

	m.Label(string(tiles))
	t.prepare(done)
	account, left, step := m.base("accounts"), m.length("accounts"), m.base("steps")
	t.hedge(account, step, true)
	m.JMP(next)
	m.Label(string(accounts))
	m.CMPQ(operand.Mem{Base: account, Disp: accountHolding}, operand.U8(0))
	m.JEQ(idle)
	t.hedge(account, step, false)
	m.JMP(next)
	m.Label(string(idle))
	t.standBy(account)
	m.Label(string(next))
	m.ADDQ(operand.U32(accountBytes), account)
	m.DECQ(left)
	m.JNE(accounts)
	m.ADDQ(operand.U8(tileVectors*m.lanes()), t.index)
	m.CMPQ(t.index, m.Load(m.Param("lanes"), m.GP64()))
	m.JLT(tiles)
	m.Label(string(done))
	m.Store(t.index, m.ReturnIndex(0))
}

// eachStep loops over the steps, with their places in the scratch.
func (t tile) eachStep(body func(scratch reg.Register)) {
	scratch, left, loop := t.Load(t.Param("scratch"), t.GP64()), t.length("prices"), t.newLabel("step")
	t.DECQ(left)
	t.Label(string(loop))
	body(scratch)
	t.ADDQ(operand.U32(scratchBytes), scratch)
	t.DECQ(left)
	t.JNE(loop)
}

// load returns a span of a slice that lies in memory.
func (t tile) load(slice operand.Mem, s span) (lanes []value) {
	base := t.GP64()
	t.MOVQ(slice, base)
	for i := s.first; i < s.first+s.count; i++ {
		lanes = append(lanes, t.copy(t.element(base, t.index, i)))
		if i%t.parts() == 0 { // once per cache line
			t.PREFETCHT0(t.element(base, t.index, i+tileVectors))
		}
	}
	return lanes
}

// resume is load for an account, which is zero where the steps open it.
func (t tile) resume(slice operand.Mem, s span) []value {
	lanes, opens, kept := t.load(slice, s), t.Load(t.Param("opens"), t.GP8()), t.newLabel("kept")
	t.TESTB(opens, opens)
	t.JEQ(kept)
	for _, v := range lanes {
		t.VXORPD(v, v, v)
	}
	t.Label(string(kept))
	return lanes
}

func (t tile) save(slice operand.Mem, s span, lanes []value) {
	base := t.GP64()
	t.MOVQ(slice, base)
	for i, v := range lanes {
		t.store(t.element(base, t.index, s.first+i), v)
	}
}

// prepare puts in the scratch what all accounts need of the prices.
func (t tile) prepare(outOfReach operand.LabelRef) {
	row, shift, magnitude, farthest := t.base("prices"), t.scalar("shift"), t.singleBits(1<<31-1), t.copy(t.bits(0))
	price := t.load(operand.Mem{Base: row}, span{0, tileVectors})
	t.eachStep(func(scratch reg.Register) {
		t.ADDQ(operand.U8(sliceBytes), row)
		for i := range singleVectors {
			distance := t.narrow(t.sub(price[2*i], shift), t.sub(price[2*i+1], shift))
			size := t.and(distance, magnitude)
			t.store(t.vectorAt(scratch, scratchDistances, i), distance)
			t.store(t.vectorAt(scratch, scratchSizes, i), size)
			t.VPMAXUD(size, farthest, farthest)
			for half, next := range t.load(operand.Mem{Base: row}, span{2 * i, 2}) {
				t.store(t.vectorAt(scratch, scratchMoves, 2*i+half), t.sub(next, price[2*i+half]))
				t.store(price[2*i+half], next)
			}
		}
	})
	t.jumpUnlessBelow(farthest, t.singleScalar("reach"), outOfReach)
}

// hedge takes an account through all steps, and leaves step at the next account's first.
func (t tile) hedge(account, step reg.Register, isBest bool) {
	first := t.GP64()
	t.MOVQ(step, first)
	t.lookUp(step)
	for _, s := range t.spans(isBest) {
		t.MOVQ(first, step)
		t.book(account, step, s, isBest)
	}
}

func (t tile) broadcast(instruction func(...operand.Op), step reg.Register, field int) value {
	v := t.vector()
	instruction(operand.Mem{Base: step, Disp: field}, v)
	return v
}

// lookUp puts each step's curve in the scratch, or 0 where it has none.
func (t tile) lookUp(step reg.Register) {
	t.eachStep(func(scratch reg.Register) {
		table, constant, found := t.GP64(), t.newLabel("constant"), t.newLabel("found")
		t.MOVQ(operand.Mem{Base: step, Disp: stepTable}, table)
		t.TESTQ(table, table)
		t.JEQ(constant)
		stretch, origin := t.broadcast(t.VBROADCASTSS, step, stepStretch), t.singleBits(math.Float32bits(2))
		var positions []value
		for i := range singleVectors {
			positions = append(positions, t.singleHorner(t.copy(t.vectorAt(scratch, scratchSizes, i)), stretch, origin))
		}
		sums := t.evaluateSingle(table, positions)
		signMask := t.broadcast(t.VBROADCASTSS, step, stepSignMask)
		for i, sum := range sums {
			t.store(t.vectorAt(scratch, scratchCurve, i), t.flipMasked(sum, signMask, t.vectorAt(scratch, scratchDistances, i)))
		}
		t.JMP(found)
		t.Label(string(constant))
		zero := t.register(t.bits(0))
		for i := range singleVectors {
			t.store(t.vectorAt(scratch, scratchCurve, i), zero)
		}
		t.Label(string(found))
		t.ADDQ(operand.U8(stepBytes), step)
	})
}

// book trades a span of an account through all steps.
func (t tile) book(account, step reg.Register, s span, isBest bool) {
	field := func(at int) operand.Mem { return operand.Mem{Base: account, Disp: at} }
	cost, held := t.resume(field(accountCost), s), t.resume(field(accountHolding), s)
	var gap []value
	if !isBest {
		gap = t.resume(field(accountGap), s)
	}
	traded := t.GP64()
	t.MOVQ(field(accountTraded), traded)
	magnitude := t.register(t.bits(signBit - 1))
	t.eachStep(func(scratch reg.Register) {
		gain, offset := t.broadcast(t.VBROADCASTSD, step, stepGain), t.broadcast(t.VBROADCASTSD, step, stepOffset)
		var sums []value
		for part := range t.parts() {
			sums = append(sums, t.copy(t.vectorAt(traded, 0, part)))
		}
		for i := range s.count {
			holding := t.vector()
			t.VCVTPS2PD(operand.Mem{Base: scratch, Disp: scratchCurve + 4*t.lanes()*(s.first+i)}, holding)
			t.horner(holding, gain, offset)
			t.accumulate(sums[i%t.parts()], t.and(t.sub(holding, held[i]), magnitude))
			t.store(held[i], holding)
			t.takeProduct(cost[i], holding, t.vectorAt(scratch, scratchMoves, s.first+i))
			if best := t.vectorAt(scratch, scratchBest, s.first+i); isBest {
				t.store(best, holding)
			} else {
				distance := t.sub(holding, best)
				t.addProduct(gap[i], distance, distance)
			}
		}
		for part, sum := range sums {
			t.store(t.vectorAt(traded, 0, part), sum)
		}
		t.ADDQ(operand.U8(stepBytes), step)
		t.ADDQ(operand.U8(8*laneGroup), traded)
	})
	t.save(field(accountCost), s, cost)
	t.save(field(accountHolding), s, held)
	if !isBest {
		t.save(field(accountGap), s, gap)
	}
}

// standBy measures the gap of an account that holds nothing.
func (t tile) standBy(account reg.Register) {
	slice, whole := operand.Mem{Base: account, Disp: accountGap}, span{0, tileVectors}
	gap := t.resume(slice, whole)
	t.eachStep(func(scratch reg.Register) {
		for i := range gap {
			best := t.copy(t.vectorAt(scratch, scratchBest, i))
			t.addProduct(gap[i], best, best)
		}
	})
	t.save(slice, whole, gap)
}
