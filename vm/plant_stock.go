package vm

import (
	"github.com/ramgps/ramgps/internal/ir"
	"github.com/ramgps/ramgps/internal/view"
)

// A stock is a pool of spare parts. Its position counts what is on order, less what is owed.
type stock struct {
	*ir.Stock
	onHand, position int
	waiting          chain
	owed             level
	used, stockouts  int64
	figures          []string
}

func (m *Machine) takePart(b *block, x *xact) bool {
	u, s := m.jobOf(x), &m.plant.stocks[int(b.Args[0].Value)]
	s.position--
	s.owed.raise(1, m.clock)
	u.awaited, x.state = s, chained
	s.waiting.append(x)
	if s.onHand > 0 {
		m.issue(s)
		x.state = ready
	} else {
		s.stockouts++
	}
	m.reorder(s)
	return x.state == ready
}

// issue gives a part to the job that has waited longest.
func (m *Machine) issue(s *stock) *xact {
	x := s.waiting.head
	s.waiting.remove(x)
	s.owed.lower(1, m.clock)
	s.onHand--
	s.used++
	u := &m.plant.units[x.job-1]
	u.awaited, u.part = nil, s
	return x
}

func (m *Machine) reorder(s *stock) {
	for s.Order != 0 && s.position <= s.Level {
		s.position += s.Quantity
		m.spawnAt(s.Order, 0)
		m.tell(s.Name, view.Orders, s.onHand > 0)
	}
}

func (m *Machine) deliver(b *block, _ *xact) bool {
	s := &m.plant.stocks[int(b.Args[0].Value)]
	m.tell(s.Name, view.Receives, true)
	m.restock(s, s.Quantity)
	return true
}

func (m *Machine) restock(s *stock, parts int) {
	for s.onHand += parts; s.onHand > 0 && s.waiting.head != nil; {
		m.makeReady(m.issue(s))
	}
}

// returnPart puts back the part of a planned job that was called off.
func (m *Machine) returnPart(u *unit) {
	s := u.part
	u.part, s.used = nil, max(s.used-1, 0)
	s.position++
	m.restock(s, 1)
}

func (m *Machine) stopAwaitingPart(u *unit) {
	u.awaited.position++
	u.awaited.owed.lower(1, m.clock)
	u.awaited = nil
}
