package vm

import (
	"slices"

	"github.com/ramgps/ramgps/lang"
)

// Prepare carries out the model's commands up to the first that moves
// transactions, where [Machine.Run] will go on.
func (m *Machine) Prepare() (err error) {
	defer m.catch(&err)
	first := slices.IndexFunc(m.script, func(c command) bool {
		return slices.Contains([]string{"START", "STEP", "CONDUCT", "HALT", "EXIT"}, c.Verb)
	})
	if first < 0 {
		first = len(m.script)
	}
	return m.perform(m.script[:first], &m.next)
}

// Resume goes on with the halted run, and leaves the model's commands alone.
// With no such run it begins one that has no count and no report, and that ends
// when nothing is left to happen.
func (m *Machine) Resume() (err error) {
	defer m.catch(&err)
	if !m.run.open {
		m.remaining, m.run = 1<<53, run{open: true, drains: true, pos: lang.Pos{File: m.program.File}}
	}
	return m.simulate()
}
