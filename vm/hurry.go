package vm

import (
	"math"

	"github.com/ramgps/ramgps/internal/ir"
)

// An op selects a short cut of the fast loop.
type op uint8

const (
	opGeneral op = iota
	opGenerate
	opAdvance
	opTerminate
	opJump
	opQueue
	opDepart
	opSeize
	opRelease
	opEnter
	opLeave
)

// specialize picks the op of a block that needs no entity.
func (m *Machine) specialize(b *block) {
	switch b.Verb {
	case "GENERATE":
		b.firstOp, b.delay = opGenerate, m.newDelay(b.Args[0], b.Args[1])
	case "ADVANCE":
		b.firstOp, b.delay = opAdvance, m.newDelay(b.Args[0], b.Args[1])
	case "TERMINATE":
		if units, ok := constantUnits(b.Args[0], 0); ok {
			b.firstOp, b.units = opTerminate, units
		}
	case "TRANSFER":
		if to := b.Args[1]; b.Args[0] == nil && to.Op == ir.Const && to.Value >= 1 && int(to.Value) < len(m.blocks)-1 {
			b.firstOp, b.after = opJump, &m.blocks[int(to.Value)]
		}
	}
}

func constantUnits(e *ir.Expr, absent int64) (int64, bool) {
	if e == nil {
		return absent, true
	}
	return int64(e.Value), e.Op == ir.Const && e.Value >= 0 && e.Value <= math.MaxInt32
}

// quicken gives b a fast op if its entity and its units cannot change unnoticed.
func (m *Machine) quicken(b *block, fast op) {
	ref := b.Args[0]
	if b.op == fast || ref.Op > ir.Variable {
		return
	}
	if len(b.Args) > 1 {
		units, ok := constantUnits(b.Args[1], 1)
		if !ok {
			return
		}
		b.units = units
	}
	m.names.slots[ref.Slot].bound = ref.Op != ir.Const
	b.op = fast
}

// hurry runs the model until something needs attention. It handles the common
// case of the common blocks in line, keeping the transaction's place in local
// variables, and hands everything else to step.
func (m *Machine) hurry() {
	blocks := m.blocks
transactions:
	for m.budget >= 0 && !m.attention {
		m.budget--
		x := m.current.head
		if x != nil {
			m.current.remove(x)
		} else {
			near := m.future.near
			n := len(near) - 1
			if n < 0 || near[n].key >= m.horizon || n > 0 && near[n-1].key == near[n].key {
				m.active = nil
				m.advanceClock()
				continue
			}
			m.future.near = near[:n]
			m.clock, x = near[n].time(), m.pool.all[near[n].id]
			x.state = ready
		}
		m.active = x
		at, b := &blocks[x.at], &blocks[x.to]
		at.current--
		for {
			switch b.op {
			case opGenerate:
				if at.number == 0 {
					b.entries++
					x.at, m.entering = b.number, b.number
					m.scheduleArrival(b)
					at, b = b, b.after
					if m.attention {
						break
					}
					continue
				}
			case opAdvance:
				if !x.preempted {
					b.entries++
					x.at, x.to, m.entering = b.number, b.number+1, b.number
					d := m.draw(&b.delay)
					if due := m.clock + d; due > m.clock && due <= math.MaxFloat64 {
						m.schedule(x, due)
					} else if m.delayBy(b, x, d) {
						at, b = b, b.after
						continue
					}
					b.current++
					continue transactions
				}
			case opTerminate:
				if m.remaining > b.units && x.extras == nil && x.claims|x.job == 0 && m.pool.byNumber == nil {
					b.entries++
					m.remaining -= b.units
					x.wipe()
					m.pool.recycle(x)
					continue transactions
				}
			case opJump:
				if m.budget--; m.budget >= 0 {
					b.entries++
					at, b = b, b.after
					continue
				}
			case opQueue:
				if q := b.queue; x.queue == nil && q.retry.first == nil {
					b.entries++
					q.raise(b.units, m.clock)
					x.queue, x.queued = q, m.clock
					at, b = b, b.after
					continue
				}
			case opDepart:
				if q := b.queue; x.queue == q && x.extras == nil && q.now >= b.units && q.retry.first == nil && len(q.tables) == 0 {
					b.entries++
					q.lower(b.units, m.clock)
					if x.queue = nil; x.queued == m.clock {
						q.zeroEntries += b.units
					}
					at, b = b, b.after
					continue
				}
			case opSeize:
				if f := b.facility; f.owner == nil && !f.unavailable && f.retry.first == nil {
					b.entries++
					f.capture(x, m.clock)
					at, b = b, b.after
					continue
				} else if f.owner != nil && x.claims == 0 {
					x.at, x.to, x.delayed, x.state = at.number, b.number, true, chained
					f.delay.insert(x, x.rank())
					at.current++
					continue transactions
				}
			case opRelease:
				if f := b.facility; f.owner == x {
					b.entries++
					m.vacate(f)
					at, b = b, b.after
					if m.attention {
						break
					}
					continue
				}
			case opEnter:
				if s := b.storage; s.fits(b.units) && s.retry.first == nil {
					b.entries++
					s.raise(b.units, m.clock)
					at, b = b, b.after
					continue
				} else if !s.fits(b.units) && b.units <= s.capacity {
					x.at, x.to, x.delayed = at.number, b.number, true
					s.await(x, b.units)
					at.current++
					continue transactions
				}
			case opLeave:
				if s := b.storage; s.now >= b.units {
					b.entries++
					s.lower(b.units, m.clock)
					at, b = b, b.after
					if s.delay.head != nil || s.retry.first != nil || len(s.lines) > 0 {
						if m.admitWaiters(s); m.attention {
							break
						}
					}
					continue
				}
			case opGeneral:
			}
			x.at, x.to = at.number, b.number
			if m.attention || m.budget < 0 {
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
	m.active = nil
}
