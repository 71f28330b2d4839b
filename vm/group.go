package vm

import (
	"cmp"
	"math"

	"github.com/ramgps/ramgps/internal/ir"
	"github.com/ramgps/ramgps/lang"
)

func groupBlocks() map[string]behaviour {
	return map[string]behaviour{
		"JOIN":    {act: (*Machine).join},
		"REMOVE":  {act: (*Machine).removeFromGroup},
		"EXAMINE": {act: (*Machine).examine},
		"SCAN":    {act: (*Machine).scanGroup},
		"ALTER":   {act: (*Machine).alter},
	}
}

// A group is a set of transactions, in order of joining.
type group struct {
	entity
	members roster
}

// membershipCells is the memory that a member takes, in parameters.
const membershipCells = 4

type numericGroup struct {
	entity
	members map[float64]bool
}

func (m *Machine) group(n int, ref *ir.Expr) *group {
	g := m.groups.find(n)
	if g == nil {
		g = m.groups.add(m, n, &ref.Pos)
		*g = group{entity: m.newEntity(&g.entity, n, ref)}
	}
	return g
}

func (m *Machine) numericGroup(n int, ref *ir.Expr) *numericGroup {
	g := m.numericGroups.find(n)
	if g == nil {
		g = m.numericGroups.add(m, n, &ref.Pos)
		*g = numericGroup{entity: m.newEntity(&g.entity, n, ref)}
	}
	return g
}

func (m *Machine) groupOf(b *block) *group { return m.group(m.index(b.Args[0]), b.Args[0]) }

func (m *Machine) numericGroupOf(b *block) *numericGroup {
	return m.numericGroup(m.index(b.Args[0]), b.Args[0])
}

// membership returns the link that leads to x's place in g, or to nil.
func (x *xact) membership(g *group) **node {
	link := &x.extra().memberships
	for *link != nil && (*link).group != g {
		link = &(*link).sibling
	}
	return link
}

// expel takes x out of g, and says whether it was a member.
func (m *Machine) expel(g *group, x *xact) bool {
	link := x.membership(g)
	n := *link
	if n == nil {
		return false
	}
	*link = n.sibling
	m.nodes.strike(n)
	m.wake(&g.retry)
	return true
}

func (m *Machine) leaveGroups(x *xact) {
	for x.memberships != nil {
		m.expel(x.memberships.group, x)
	}
}

func (m *Machine) join(b *block, x *xact) bool {
	if value := b.Args[1]; value != nil {
		g, v := m.numericGroupOf(b), m.number(value)
		if g.members == nil {
			g.members = map[float64]bool{}
		}
		if !g.members[v] {
			m.reserveCells(1, value)
			g.members[v] = true
			m.wake(&g.retry)
		}
		return true
	}
	g := m.groupOf(b)
	if link := x.membership(g); *link == nil {
		m.noteLuggage(membershipCells, &b.Statement.Pos)
		*link = m.nodes.enlist(&g.members, g.members.last, x)
		(*link).group = g
		m.wake(&g.retry)
	}
	return true
}

func (m *Machine) examine(b *block, x *xact) bool {
	if value := b.Args[1]; value != nil {
		return m.exitIf(!m.numericGroupOf(b).members[m.number(value)], b.Args[2], x)
	}
	return m.exitIf(*x.membership(m.groupOf(b)) == nil, b.Args[2], x)
}

// eachMatch applies do to the members of g, up to quota, whose attribute passes
// the test of block b, and returns how many there were.
func (m *Machine) eachMatch(b *block, g *group, attribute, compared *ir.Expr, quota int64, do func(*xact)) (count int64) {
	reference := 0.0
	if sign := extremeSign(b.Word); sign != 0 {
		least := math.Inf(1)
		for n := g.members.first; n != nil; n = n.next {
			least = min(least, sign*m.numeric(m.memberAttribute(n.x, attribute), attribute))
		}
		reference, compared = sign*least, attribute
	} else if compared != nil {
		reference = m.value(compared)
	}
	relation, looked := cmp.Or(b.Relation, lang.Equal), 0
	for n := g.members.first; n != nil && count < quota; {
		member, next := n.x, n.next
		looked++
		if attribute == nil || m.compare(relation, m.memberAttribute(member, attribute), reference, attribute, compared) {
			do(member)
			count++
		}
		n = next
	}
	m.budget -= looked / 16
	return count
}

func (m *Machine) removeFromGroup(b *block, x *xact) bool {
	exit := b.Args[5]
	if value := b.Args[2]; value != nil {
		g, v := m.numericGroupOf(b), m.number(value)
		member := g.members[v]
		if member {
			delete(g.members, v)
			m.reserveCells(-1, value)
			m.wake(&g.retry)
		}
		return m.exitIf(!member, exit, x)
	}
	g := m.groupOf(b)
	if b.Args[1] == nil && b.Args[3] == nil {
		return m.exitIf(!m.expel(g, x), exit, x)
	}
	quota, limited := m.quota(b.Args[1])
	count := m.eachMatch(b, g, b.Args[3], b.Args[4], quota, func(member *xact) { m.expel(g, member) })
	return m.exitIf(count == 0 || limited && count < quota, exit, x)
}

func (m *Machine) scanGroup(b *block, x *xact) bool {
	count := m.eachMatch(b, m.groupOf(b), b.Args[1], b.Args[2], 1, func(member *xact) {
		if b.Args[3] != nil {
			m.setParam(x, b.Args[4], m.memberAttribute(member, b.Args[3]))
		}
	})
	return m.exitIf(count == 0, b.Args[5], x)
}

func (m *Machine) alter(b *block, x *xact) bool {
	g := m.groupOf(b)
	quota, limited := m.quota(b.Args[1])
	var change func(*xact)
	if b.Args[2].Is("PR") {
		priority := m.priority(b.Args[3])
		change = func(member *xact) { m.reprioritize(member, priority) }
	} else {
		v := m.value(b.Args[3])
		change = func(member *xact) { m.setParam(member, b.Args[2], v) }
	}
	count := m.eachMatch(b, g, b.Args[4], b.Args[5], quota, change)
	return m.exitIf(count == 0 || limited && count < quota, b.Args[6], x)
}
