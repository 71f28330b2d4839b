package vm

import "math"

// hurry runs the model until something needs attention. It handles the common
// case of the common blocks in line, and hands everything else to step. The cases
// stand in the order in which blocks usually do, so that a run of them is one pass;
// a switch, which compiles to an indirect jump for each block, was a fifth slower.
//
// What it does in line can neither fault nor be seen by a model, so it keeps in local
// variables the moving transaction, its place, and the heir: a waiter that it has
// let in and that is the next to move. Anything else first stores them, with settle.
func (m *Machine) hurry() {
	blocks := m.blocks
	var heir *xact
transactions:
	for m.budget >= 0 && !m.attention {
		m.budget--
		x := m.current.head
		switch {
		case heir != nil:
			x, heir = heir, nil
		case x != nil:
			m.current.removeHead()
		default:
			near := m.future.near
			n := len(near) - 1
			if n < 0 || near[n].key >= m.horizon || n > 0 && near[n-1].key == near[n].key {
				m.active = nil
				m.advanceClock()
				continue
			}
			m.future.near = m.future.near[:n]
			m.clock, x = near[n].time(), m.pool.all[near[n].id]
		}
		at, b := &blocks[x.at], &blocks[x.to]
		at.current--
		for {
			first := b
			if b.op >= opOperate {
				if heir = m.settle(x, at, b, heir); !m.hurryUnit(x, b) {
					continue transactions
				} else if m.attention {
					m.park()
					return
				}
				at, b = &blocks[x.at], &blocks[x.to]
			}
			if b.op == opGenerate && at.number == 0 && b.bare && b.delay.ready {
				b.entries++
				d := b.delay.next()
				if next, due := m.pool.free, m.clock+d; next != nil && due > m.clock && due <= math.MaxFloat64 && m.pool.byNumber == nil {
					m.pool.free = next.next
					m.pool.count++
					next.number, next.mark, next.at, next.to, next.priority, next.delayed = m.pool.count, due, 0, b.number, 0, false
					b.created++
					at.current++
					next.state, next.due = scheduled, due
					if e := (event{key: timeKey(due), id: next.id}); !m.future.insertNear(e) {
						m.future.insertAnywhere(e)
					}
				} else {
					heir, m.entering = m.settle(x, b, b.after, heir), b.number
					if m.arriveAfter(b, d, 0); m.attention {
						m.park()
						return
					}
				}
				at, b = b, b.after
			}
			if f := b.facility; b.op == opRelease && f.owner == x && !f.unavailable && f.pending.head == nil && len(f.interrupted) == 0 && f.retry.first == nil {
				if next := f.delay.head; next == nil || heir == nil && blocks[next.to].op == opSeize && m.followsAtOnce(next, x) {
					b.entries++
					x.claims--
					if f.dropOwner(m.clock); next != nil {
						f.capture(next, m.clock)
						heir = m.letIn(next, &f.delay)
					}
					at, b = b, b.after
				}
			}
			if s := b.storage; b.op == opLeave && s.now >= b.units && s.retry.first == nil && len(s.lines) == 0 {
				next := s.delay.head
				if next == nil || heir == nil && int64(next.units) == s.capacity-s.now+b.units && s.smallest > 0 && !s.unavailable && m.followsAtOnce(next, x) {
					b.entries++
					if s.lower(b.units, m.clock); next != nil { // it takes all that is free
						s.raise(int64(next.units), m.clock)
						heir = m.letIn(next, &s.delay)
					}
					at, b = b, b.after
				}
			}
			if q := b.queue; b.op == opQueue && x.queue == nil && q.retry.first == nil {
				b.entries++
				q.raise(b.units, m.clock)
				x.queue, x.queued = q, m.clock
				at, b = b, b.after
			}
			if f := b.facility; b.op == opSeize {
				if f.owner == nil && !f.unavailable && f.retry.first == nil {
					b.entries++
					f.capture(x, m.clock)
					at, b = b, b.after
				} else if f.owner != nil && x.claims == 0 {
					x.at, x.to, x.delayed, x.state = at.number, b.number, true, chained
					f.delay.insert(x, x.rank())
					at.current++
					continue transactions
				}
			}
			if s := b.storage; b.op == opEnter {
				if fits := s.fits(b.units); fits && s.retry.first == nil {
					b.entries++
					s.raise(b.units, m.clock)
					at, b = b, b.after
				} else if !fits && b.units <= s.capacity {
					x.at, x.to, x.delayed = at.number, b.number, true
					s.await(x, b.units)
					at.current++
					continue transactions
				}
			}
			if q := b.queue; b.op == opDepart && x.queue == q && x.extras == nil && q.now >= b.units && q.retry.first == nil && len(q.tables) == 0 {
				b.entries++
				q.lower(b.units, m.clock)
				if x.queue = nil; x.queued == m.clock {
					q.zeroEntries += b.units
				}
				at, b = b, b.after
			}
			if b.op == opJump && m.budget > 0 {
				m.budget--
				b.entries++
				at, b = b, b.after
			}
			if b.op == opTerminate && m.remaining > b.units && x.extras == nil && x.claims|x.job == 0 && x.queue == nil && !x.preempted && m.pool.byNumber == nil {
				b.entries++
				m.remaining -= b.units
				x.params = x.params[:0]
				m.pool.recycle(x)
				continue transactions
			}
			if b.op == opAdvance && b.delay.ready && !x.preempted {
				b.entries++
				d := b.delay.next()
				if due := m.clock + d; due > m.clock && due <= math.MaxFloat64 {
					x.at, x.to, x.state, x.due = b.number, b.number+1, scheduled, due
					b.current++
					if e := (event{key: timeKey(due), id: x.id}); !m.future.insertNear(e) {
						m.future.insertAnywhere(e)
					}
					continue transactions
				}
				if heir, m.entering = m.settle(x, b, b.after, heir), b.number; !m.delayBy(b, x, d) {
					b.current++
					continue transactions
				}
				at, b = b, b.after
			}
			if b != first && b.op != opGeneral {
				continue
			}
			if heir = m.settle(x, at, b, heir); m.attention || m.budget < 0 {
				m.park()
				return
			}
			m.budget--
			if !m.step(x) {
				m.rest(x)
				continue transactions
			}
			if m.attention {
				m.park()
				return
			}
			at, b = &blocks[x.at], &blocks[x.to]
		}
	}
	if m.active = nil; heir != nil {
		m.makeReady(heir)
	}
}

// hurryUnit is step for a run of the blocks that every unit goes through, with direct calls.
func (m *Machine) hurryUnit(x *xact, b *block) (moving bool) {
	const usualBlocks = 4
	m.budget -= usualBlocks
	for {
		b.entries++
		x.at, x.to, m.entering = b.number, b.number+1, b.number
		switch b.op {
		case opFail:
			moving = m.failUnit(b, x)
		case opAttend:
			moving = m.attend(b, x)
		case opRestore:
			moving = m.restore(b, x)
		default:
			moving = m.operate(b, x)
		}
		if !moving {
			b.current++
			m.active = nil
			return false
		}
		if b = b.after; b.op == opJump && b.after.op == opOperate && !m.attention {
			b.entries++
			b = b.after
		}
		if b.op < opOperate || m.attention {
			return true
		}
	}
}

// followsAtOnce reports whether a waiter, once let in, would be the next to move after x.
func (m *Machine) followsAtOnce(waiter, x *xact) bool {
	return m.current.head == nil && waiter.priority <= x.priority && waiter.extras == nil && waiter.job == 0
}

// letIn is carryIn for the first of a line, but leaves it off the current chain.
func (m *Machine) letIn(x *xact, line *chain) *xact {
	line.removeHead()
	m.blocks[x.at].current--
	b := &m.blocks[x.to]
	b.current++
	b.entries++
	x.at, x.to = b.number, b.number+1
	return x
}

// settle stores what hurry has kept to itself, and returns the heir that is left: none.
func (m *Machine) settle(x *xact, at, next *block, heir *xact) *xact { //nolint:unparam // so that no caller forgets to drop it
	m.active, x.state, x.at, x.to = x, ready, at.number, next.number
	if heir != nil {
		m.makeReady(heir)
	}
	return nil
}
