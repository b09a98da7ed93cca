package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// strideVector takes a tile of lanes at a time through every step of every rival. It stops
// ahead of the first tile with a price out of reach, and returns how many lanes it did.
var strideKernels = []kernel{{
	"strideVector",
	"(lanes int, prices [][]float64, steps []strideStep, rivals []Rival, shift float64, reach float32, opens bool, room *StrideRoom) int", stride,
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

	rivalCost    = 0 * sliceBytes
	rivalHolding = 1 * sliceBytes
	rivalGap     = 2 * sliceBytes
	rivalTraded  = 3*sliceBytes + 8
	rivalBytes   = rivalTraded + 8*8*laneGroup

	// The room has these for each step of a tile. Distances from shift are in single precision.
	roomMoves     = 0
	roomBest      = 256
	roomDistances = 512
	roomSizes     = 640
	roomBytes     = 768
)

// A tile is the lanes that stay in registers.
type tile struct {
	*machine
	index reg.Register
}

// singles is the number of float32 vectors in a tile, which has twice as many of float64.
func (t tile) singles() int {
	if t.wide {
		return 2
	}
	return 1
}

func (t tile) vectorAt(base reg.Register, field, i int) operand.Mem {
	return operand.Mem{Base: base, Disp: field + 8*t.lanes()*i}
}

func stride(m *machine) {
	t := tile{m, m.counter()}
	tiles, rivals, idle, next, done := m.newLabel("tile"), m.newLabel("rival"), m.newLabel("idle"), m.newLabel("next"), m.newLabel("done")

	m.Label(string(tiles))
	t.prepare(done)
	rival, left, step := m.base("rivals"), m.length("rivals"), m.base("steps")
	t.hedge(rival, step, true)
	m.JMP(next)
	m.Label(string(rivals))
	m.CMPQ(operand.Mem{Base: rival, Disp: rivalHolding}, operand.U8(0))
	m.JEQ(idle)
	t.hedge(rival, step, false)
	m.JMP(next)
	m.Label(string(idle))
	t.standBy(rival)
	m.Label(string(next))
	m.ADDQ(operand.U32(rivalBytes), rival)
	m.DECQ(left)
	m.JNE(rivals)
	m.ADDQ(operand.U8(2*t.singles()*m.lanes()), t.index)
	m.CMPQ(t.index, m.Load(m.Param("lanes"), m.GP64()))
	m.JLT(tiles)
	m.Label(string(done))
	m.Store(t.index, m.ReturnIndex(0))
}

// eachStep loops over the steps, with their places in the room.
func (t tile) eachStep(body func(room reg.Register)) {
	room, left, loop := t.Load(t.Param("room"), t.GP64()), t.length("prices"), t.newLabel("step")
	t.DECQ(left)
	t.Label(string(loop))
	body(room)
	t.ADDQ(operand.U32(roomBytes), room)
	t.DECQ(left)
	t.JNE(loop)
}

// load returns the tile's lanes of a slice that lies in memory.
func (t tile) load(slice operand.Mem) (lanes []value) {
	base := t.GP64()
	t.MOVQ(slice, base)
	for i := range 2 * t.singles() {
		lanes = append(lanes, t.copy(t.element(base, t.index, i)))
		if t.wide {
			t.PREFETCHT0(t.element(base, t.index, i+2*t.singles()))
		}
	}
	return lanes
}

// resume is load for an account, which is zero in a stride that opens it.
func (t tile) resume(slice operand.Mem) []value {
	lanes, opens, kept := t.load(slice), t.Load(t.Param("opens"), t.GP8()), t.newLabel("kept")
	t.TESTB(opens, opens)
	t.JEQ(kept)
	for _, v := range lanes {
		t.VXORPD(v, v, v)
	}
	t.Label(string(kept))
	return lanes
}

func (t tile) save(slice operand.Mem, lanes []value) {
	base := t.GP64()
	t.MOVQ(slice, base)
	for i, v := range lanes {
		t.store(t.element(base, t.index, i), v)
	}
}

// prepare puts in the room what all rivals need of the prices.
func (t tile) prepare(outOfReach operand.LabelRef) {
	row, shift, magnitude, farthest := t.base("prices"), t.scalar("shift"), t.singleBits(1<<31-1), t.copy(t.bits(0))
	price := t.load(operand.Mem{Base: row})
	t.eachStep(func(room reg.Register) {
		for i := range t.singles() {
			distance := t.narrow(t.sub(price[2*i], shift), t.sub(price[2*i+1], shift))
			size := t.and(distance, magnitude)
			t.store(t.vectorAt(room, roomDistances, i), distance)
			t.store(t.vectorAt(room, roomSizes, i), size)
			t.VPMAXUD(size, farthest, farthest)
		}
		t.ADDQ(operand.U8(sliceBytes), row)
		for i, next := range t.load(operand.Mem{Base: row}) {
			t.store(t.vectorAt(room, roomMoves, i), t.sub(next, price[i]))
			t.store(price[i], next)
		}
	})
	t.jumpUnlessBelow(farthest, t.singleScalar("reach"), outOfReach)
}

// hedge takes a rival through all steps, and leaves step at the next rival's first.
func (t tile) hedge(rival, step reg.Register, isBest bool) {
	field := func(at int) operand.Mem { return operand.Mem{Base: rival, Disp: at} }
	cost, held := t.resume(field(rivalCost)), t.resume(field(rivalHolding))
	var gap []value
	if !isBest {
		gap = t.resume(field(rivalGap))
	}
	traded := t.GP64()
	t.LEAQ(field(rivalTraded), traded)
	magnitude := t.bits(signBit - 1)
	lookUp := t.holdings()
	t.eachStep(func(room reg.Register) {
		holdings := lookUp(step, room)
		for part := range t.parts() {
			sum := t.copy(t.vectorAt(traded, 0, part))
			for i := part; i < len(holdings); i += t.parts() {
				t.accumulate(sum, t.and(t.sub(holdings[i], held[i]), magnitude))
			}
			t.store(t.vectorAt(traded, 0, part), sum)
		}
		for i, holding := range holdings {
			t.store(held[i], holding)
			t.takeProduct(cost[i], holding, t.vectorAt(room, roomMoves, i))
			if best := t.vectorAt(room, roomBest, i); isBest {
				t.store(best, holding)
			} else {
				distance := t.sub(holding, best)
				t.addProduct(gap[i], distance, distance)
			}
		}
		t.ADDQ(operand.U8(stepBytes), step)
		t.ADDQ(operand.U8(8*laneGroup), traded)
	})
	t.save(field(rivalCost), cost)
	t.save(field(rivalHolding), held)
	if !isBest {
		t.save(field(rivalGap), gap)
	}
}

// holdings loads its constants, and returns the look-up of one step.
func (t tile) holdings() func(step, room reg.Register) []value {
	origin, evaluate := t.singleBits(math.Float32bits(2)), t.singleEvaluator(singleCurveGrid)
	return func(step, room reg.Register) []value {
		broadcast := func(instruction func(...operand.Op), field int) value {
			v := t.vector()
			instruction(operand.Mem{Base: step, Disp: field}, v)
			return v
		}
		table, constant, found := t.GP64(), t.newLabel("constant"), t.newLabel("found")
		t.MOVQ(operand.Mem{Base: step, Disp: stepTable}, table)
		t.TESTQ(table, table)
		t.JEQ(constant)
		stretch := broadcast(t.VBROADCASTSS, stepStretch)
		var positions, holdings []value
		for i := range t.singles() {
			positions = append(positions, t.binary(t.VADDPS, t.binary(t.VMULPS, stretch, t.vectorAt(room, roomSizes, i)), origin))
		}
		sums := evaluate(table, positions)
		signMask, gain, offset := broadcast(t.VBROADCASTSS, stepSignMask), broadcast(t.VBROADCASTSD, stepGain), broadcast(t.VBROADCASTSD, stepOffset)
		for i, sum := range sums {
			for _, v := range t.widen(t.flipMasked(sum, signMask, t.vectorAt(room, roomDistances, i))) {
				holdings = append(holdings, t.horner(v, gain, offset))
			}
		}
		t.JMP(found)
		t.Label(string(constant))
		for _, v := range holdings {
			t.VBROADCASTSD(operand.Mem{Base: step, Disp: stepOffset}, v)
		}
		t.Label(string(found))
		return holdings
	}
}

// standBy measures the gap of a rival that holds nothing.
func (t tile) standBy(rival reg.Register) {
	slice := operand.Mem{Base: rival, Disp: rivalGap}
	gap := t.resume(slice)
	t.eachStep(func(room reg.Register) {
		for i := range gap {
			best := t.copy(t.vectorAt(room, roomBest, i))
			t.addProduct(gap[i], best, best)
		}
	})
	t.save(slice, gap)
}
