package vm

import "github.com/ramgps/ramgps/internal/ir"

func routeBlocks() map[string]behaviour {
	return map[string]behaviour{
		"TRANSFER": {act: (*Machine).transfer},
		"LOOP":     {act: (*Machine).loop},
		"DISPLACE": {act: (*Machine).displace},
		"EXECUTE":  {admit: (*Machine).admitAsOther, wait: (*Machine).waitAsOther, act: (*Machine).actAsOther},
	}
}

// A request is what a block's admit has evaluated, for its act or its wait:
// an operand may be random, and must be evaluated once.
type request struct {
	facility *facility
	storage  *storage
	units    int64
	other    *block // of an EXECUTE
	drawn    bool   // the delay of a preempted transaction was drawn, and is zero
}

func (m *Machine) transfer(b *block, x *xact) bool {
	mode, first, second := b.Args[0], b.Args[1], b.Args[2]
	switch {
	case mode == nil:
		x.to = m.destination(first)
	case mode.Op != ir.Keyword:
		if m.stream(1, mode).Chance(m.chance(mode)) {
			first = second
		}
		m.exitIf(true, first, x)
	case mode.Word == "BOTH" || mode.Word == "ALL":
		x.choosing, x.to = true, x.at
		return m.choose(b, x)
	case mode.Word == "PICK":
		low, high := m.blockRange(b, x)
		x.to = low + int32(m.stream(1, mode).Below(int(high-low)+1))
	case mode.Word == "FN":
		x.to = m.checkBlock(m.numeric(m.function(m.index(first), first), first)+m.numberOr(second, 0), first)
	case mode.Word == "P":
		x.to = m.checkBlock(m.numeric(m.readParam(x, m.index(first), first), first)+m.numberOr(second, 0), first)
	case mode.Word == "SBR":
		m.setParam(x, second, float64(x.at))
		x.to = m.destination(first)
	case mode.Word == "SIM":
		if x.delayed {
			first = second
		}
		x.delayed = false
		m.exitIf(true, first, x)
	}
	return true
}

// chance reads a probability: a fraction, or from 1 on parts per thousand.
func (m *Machine) chance(e *ir.Expr) float64 {
	p := m.number(e)
	switch {
	case p < 0 || p > 1000:
		m.fail(e.Pos, "the chance of a TRANSFER is %s: it must be a fraction, or parts per thousand up to 1000", show(p))
	case p > 1 || p == 1 && m.rules.OneIsPerMille:
		p /= 1000
	}
	return p
}

func (m *Machine) blockRange(b *block, x *xact) (low, high int32) {
	low = x.at + 1
	if b.Args[1] != nil {
		low = m.destination(b.Args[1])
	}
	high = m.destination(b.Args[2])
	if high < low && !b.Args[0].Is("BOTH") {
		m.fail(b.Args[2].Pos, "the last block (%d) comes before the first (%d)", high, low)
	}
	return low, high
}

// choose moves x from a TRANSFER BOTH or ALL into the first block that admits it.
func (m *Machine) choose(b *block, x *xact) bool {
	if b.Verb == "EXECUTE" {
		b = m.other(b)
	}
	m.reading.begin()
	low, high := m.blockRange(b, x)
	stride := int64(high - low)
	if b.Args[0].Is("ALL") {
		if stride = m.count(b.Args[3], 1); stride == 0 || int64(high-low)%stride != 0 {
			m.fail(place(b.Instr), "steps of %d from block %d do not reach block %d", stride, low, high)
		}
	}
	for n := low; ; n += int32(stride) {
		to := &m.blocks[n]
		m.entering = n
		if to.admit == nil || to.admit(m, to, x) {
			m.reading.on, x.choosing = false, false
			m.enter(to, x)
			m.descend(&to.Statement.Pos)
			moving := to.act(m, to, x)
			m.plus.depth--
			return moving
		}
		if n == high {
			break
		}
	}
	m.reading.on = false
	m.refuse(b, nil, x)
	return false
}

func (m *Machine) loop(b *block, x *xact) bool {
	ref := b.Args[0]
	number := m.index(ref)
	left := m.numeric(m.readParam(x, number, ref), ref) - 1
	*m.paramCell(x, number, ref) = left
	return m.exitIf(left > 0, b.Args[1], x)
}

func (m *Machine) displace(b *block, x *xact) bool {
	other := m.pool.find(m.count(b.Args[0], 0))
	switch {
	case other == nil:
		return m.exitIf(true, b.Args[3], x)
	case other == x:
		x.to = m.destination(b.Args[1])
	case other.at == 0:
		m.fail(b.Args[0].Pos, "transaction %d cannot be displaced: it has not been generated yet", other.number)
	default:
		m.redirect(other, b.Args[1], b.Args[2])
	}
	return true
}

// redirect sends x, which is not active, to a block. If it was in mid-delay,
// the parameter, if any, receives the time left.
func (m *Machine) redirect(x *xact, block, parameter *ir.Expr) {
	to := m.destination(block)
	if x == m.active {
		x.to = to
		return
	}
	if x.state == departed {
		return
	}
	left := m.withdraw(x)
	if parameter != nil {
		m.setParam(x, parameter, left)
	}
	x.to = to
	m.makeReady(x)
}

func (m *Machine) other(b *block) *block {
	other := &m.blocks[m.destination(b.Args[0])]
	if other.Verb == "EXECUTE" || other.Verb == "GENERATE" {
		m.fail(b.Args[0].Pos, "EXECUTE cannot stand for the %s on line %d", other.Verb, place(other.Instr).Line)
	}
	return other
}

func (m *Machine) admitAsOther(b *block, x *xact) bool {
	other := m.other(b)
	m.request.other = other
	return other.admit == nil || other.admit(m, other, x)
}

func (m *Machine) waitAsOther(_ *block, x *xact) { m.refuse(m.request.other, m.request.other.wait, x) }

func (m *Machine) actAsOther(_ *block, x *xact) bool {
	other := m.request.other
	return other.act(m, other, x)
}
