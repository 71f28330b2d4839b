package vm

import (
	"slices"

	"github.com/ramgps/ramgps/internal/ir"
)

// A footprint counts what comes into being merely by being read: the numbers
// of names, and the entities that need no definition.
type footprint struct {
	names, facilities, queues, switches, savevalues, userChains, groups, numericGroups int
}

func (m *Machine) footprint() footprint {
	return footprint{
		len(m.names.owners), len(m.facilities.live), len(m.queues.live), len(m.switches.live),
		len(m.savevalues.live), len(m.userChains.live), len(m.groups.live), len(m.numericGroups.live),
	}
}

// shrinkTo takes back what reading e from outside the model has made, so that
// the report has the same lines, in the same order, as if nobody had looked.
func (m *Machine) shrinkTo(before footprint, e *ir.Expr) {
	if m.footprint() == before || m.mayWrite(e) {
		return
	}
	for _, n := range slices.Concat(m.queues.numbers[before.queues:], m.switches.numbers[before.switches:]) {
		if part := m.partNumbered(n); part != nil {
			defer m.connect(part)
		}
	}
	for _, slot := range m.names.owners[before.names:] {
		m.names.slots[slot] = name{value: unspecified}
	}
	m.names.owners = m.names.owners[:before.names]
	m.facilities.shrinkTo(before.facilities)
	m.queues.shrinkTo(before.queues)
	m.switches.shrinkTo(before.switches)
	m.savevalues.shrinkTo(before.savevalues)
	m.userChains.shrinkTo(before.userChains)
	m.groups.shrinkTo(before.groups)
	m.numericGroups.shrinkTo(before.numericGroups)
}

// mayWrite reports whether e may call a procedure, whose work must stay.
func (m *Machine) mayWrite(e *ir.Expr) (may bool) {
	e.Walk(func(e *ir.Expr) {
		isFormula := e.Reads(ir.V) || e.Reads(ir.BV) || e.Reads(ir.FN)
		may = may || e.Op == ir.Call || e.Op == ir.Builtin || isFormula && len(m.program.Procedures) > 0
	})
	return may
}

func (r *registry[T]) shrinkTo(count int) {
	for _, n := range r.numbers[count:] {
		r.put(n, nil)
	}
	r.live, r.numbers = r.live[:count], r.numbers[:count]
}
