package vm

// A roster lists transactions that may be on many such lists at once: a retry
// chain, or a group.
type roster struct {
	first, last *node
	length      int
}

// A node is one transaction's place on one roster.
type node struct {
	x          *xact
	roster     *roster
	prev, next *node
	sibling    *node // the same transaction's place on another roster
	group      *group
}

type nodePool struct {
	all  []*node
	used int
	free *node
}

func (p *nodePool) reset() { p.used, p.free = 0, nil }

// enlist puts x on r behind prev, or first if prev is nil.
func (p *nodePool) enlist(r *roster, prev *node, x *xact) *node {
	n := p.free
	if n != nil {
		p.free = n.next
	} else {
		if p.used == len(p.all) {
			p.all = append(p.all, new(node))
		}
		n = p.all[p.used]
		p.used++
	}
	*n = node{x: x, roster: r, prev: prev}
	if prev == nil {
		n.next, r.first = r.first, n
	} else {
		n.next, prev.next = prev.next, n
	}
	if n.next == nil {
		r.last = n
	} else {
		n.next.prev = n
	}
	r.length++
	return n
}

func (p *nodePool) strike(n *node) {
	r := n.roster
	if n.prev == nil {
		r.first = n.next
	} else {
		n.prev.next = n.next
	}
	if n.next == nil {
		r.last = n.prev
	} else {
		n.next.prev = n.prev
	}
	r.length--
	n.next, p.free = p.free, n
}
