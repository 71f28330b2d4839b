package vm

import (
	"github.com/ramgps/ramgps/internal/ir"
)

// firstName is the number that GPSS World gives to the first name reached.
const firstName = 10000

type name struct {
	value   float64
	counted bool // it has taken a number, even if EQU then replaced it
	bound   bool // a block has cached the entity that it names
}

type nameTable struct {
	slots  []name
	owners []int32 // the slot that took number firstName+i
	cells  int     // matrix, table and other cells in use

	fresh       []name
	freshOwners int
}

// prepare gives labels and procedures their values.
func (t *nameTable) prepare(p *ir.Program) {
	t.grow(p)
	for _, procedure := range p.Procedures {
		t.number(procedure.Name)
	}
	t.fresh, t.freshOwners = append([]name(nil), t.slots...), len(t.owners)
}

func (t *nameTable) grow(p *ir.Program) {
	for _, n := range p.Names[len(t.slots):] {
		slot := name{value: unspecified}
		if n.Block != 0 {
			slot = name{value: float64(n.Block), counted: true}
		}
		t.slots = append(t.slots, slot)
	}
}

func (t *nameTable) reset() {
	t.slots, t.owners, t.cells = append(t.slots[:0], t.fresh...), t.owners[:t.freshOwners], 0
}

// number returns the value of a name, giving it the next number if it has none.
func (t *nameTable) number(slot int32) float64 {
	n := &t.slots[slot]
	if !n.counted {
		n.value, n.counted = float64(firstName+len(t.owners)), true
		t.owners = append(t.owners, slot)
	}
	return n.value
}

// unnamedNumber takes the next number without giving it to a name.
func (t *nameTable) unnamedNumber() int64 {
	t.owners = append(t.owners, 0)
	return int64(firstName + len(t.owners) - 1)
}

// owner returns the slot of the name that was given this number, or 0.
func (t *nameTable) owner(number int) int32 {
	if i := number - firstName; i >= 0 && i < len(t.owners) && t.slots[t.owners[i]].value == float64(number) {
		return t.owners[i]
	}
	return 0
}

func (m *Machine) setName(slot int32, v float64) {
	m.names.number(slot)
	n := &m.names.slots[slot]
	n.value = v
	if n.bound {
		n.bound = false
		for i := range m.blocks {
			m.blocks[i].op = m.blocks[i].firstOp
		}
	}
}

// reserveCells accounts for n more cells, or for fewer if n is negative.
func (m *Machine) reserveCells(n float64, e *ir.Expr) {
	if float64(m.names.cells)+n > float64(m.options.Limits.Cells) {
		m.failLimit(e.Pos, "cells in matrices, tables, groups and streams", m.options.Limits.Cells, "--max-cells")
	}
	m.names.cells += int(n)
}
