package vm

import (
	"math"
	"slices"

	"github.com/ramgps/ramgps/internal/view"
)

// failSystem counts the present outage as a failure of the system, caused by the unit.
func (m *Machine) failSystem(u *unit) {
	s := &m.plant.system
	s.planned = false
	s.failures++
	u.of.blamed++
	if m.tell("", view.Fails, false); math.IsNaN(s.firstFailed) {
		s.firstFailed = m.clock
	}
	if m.plant.UntilFailure {
		m.stop(errRunEnded)
	}
}

// failWithinStop turns a planned outage into a failure, if the unit's failure
// would have the system down even with all planned work done.
func (m *Machine) failWithinStop(u *unit) {
	if p := &m.plant; p.downToTop(u.of) && p.downByFailures() {
		m.failSystem(u)
	}
}

// downToTop reports whether a line of groups that are down leads from n to the top.
func (p *plant) downToTop(n *element) bool {
	return !n.up && (n == p.top || slices.ContainsFunc(n.places, func(at position) bool { return p.downToTop(at.in) }))
}

// downByFailures works out the diagram as if every unit that has not failed were up.
func (p *plant) downByFailures() bool {
	lost := make([]int32, p.top.rank+1) // seats, by node
	for i := range lost {
		switch n := &p.nodes[i]; {
		case n.up:
		case n.units != nil:
			for k := range n.units {
				if state := n.units[k].state; state == failed || state == unseen {
					lost[i]++
				}
			}
		case !n.survives(lost):
			lost[i] = 1
		}
	}
	return lost[p.top.rank] > 0
}

// survives reports whether a group can be up without the seats that its members have lost.
func (g *element) survives(lost []int32) bool {
	sound, missing := make([]bool, len(g.Members)), int32(0)
	for i, member := range g.Members {
		sound[i], missing = lost[member.Index] == 0, missing+lost[member.Index]
	}
	if !g.routes {
		return missing <= g.spare
	}
	w := network{up: sound, onPath: make([]bool, g.Size), from: make([]int32, g.Size)}
	return w.search(g.Links)
}
