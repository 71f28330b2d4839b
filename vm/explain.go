package vm

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ramgps/ramgps/internal/ir"
	"github.com/ramgps/ramgps/internal/view"
)

// Transaction returns the transaction with that number, if it exists, and a
// sentence on what it waits for.
func (m *Machine) Transaction(number int64) (t view.Transaction, why string, exists bool) {
	for x := range m.pool.alive {
		if x.number == number {
			return m.transactionView(x), m.explain(x), true
		}
	}
	return view.Transaction{}, "", false
}

// Transactions returns every transaction, in order of number.
func (m *Machine) Transactions() []view.Transaction {
	var all []view.Transaction
	for x := range m.pool.alive {
		all = append(all, m.transactionView(x))
	}
	slices.SortFunc(all, func(a, b view.Transaction) int { return int(a.Number - b.Number) })
	return all
}

func (m *Machine) blockName(n int32) string {
	in := m.blocks[n].Instr
	if in == nil {
		return "the end of the model"
	}
	return fmt.Sprintf("%s on line %d", in.Verb, place(in).Line)
}

// showTime leaves out the digits that a reader does not want.
func showTime(t float64) string {
	t, _ = strconv.ParseFloat(strconv.FormatFloat(t, 'g', 9, 64), 64)
	return show(t)
}

func (m *Machine) explain(x *xact) string {
	m.singleOut(x)
	subject := fmt.Sprintf("transaction %d ", x.number)
	if m.fault != nil && m.fault.Transaction == x.number && x.state == ready {
		return subject + "met the fault in " + m.blockName(m.entering)
	}
	if x.job > 0 {
		return subject + m.explainJob(x)
	}
	return subject + m.explainWait(x)
}

func (m *Machine) explainWait(x *xact) string {
	switch x.state {
	case scheduled:
		if x.at == 0 {
			return fmt.Sprintf("is due to arrive at %s at time %s", m.blockName(x.to), showTime(x.due))
		}
		return fmt.Sprintf("is delayed in %s until time %s", m.blockName(x.at), showTime(x.due))
	case chained:
		return m.explainChained(x)
	case retrying:
		return "is refused by " + m.blockName(x.to) + ", and " + m.explainRetry(x)
	case suspended:
		return fmt.Sprintf("has %s left of its delay in %s, and %s", showTime(x.due), m.blockName(x.at), m.explainPreemption(x))
	case held:
		return "cannot enter " + m.blockName(x.to) + " while it " + m.explainPreemption(x)
	case parked:
		return "waits in " + m.blockName(x.at)
	default:
		if m.rules.Scan && x.delayed && m.blocks[x.to].admit != nil {
			return "is on the current chain, and tries " + m.blockName(x.to) + " at every scan"
		}
		return "is ready to enter " + m.blockName(x.to)
	}
}

func placeIn(x *xact) string {
	position := 1
	for ahead := x.prev; ahead != nil; ahead = ahead.prev {
		position++
	}
	return fmt.Sprintf("is number %d of %d", position, x.chain.length)
}

func (m *Machine) explainChained(x *xact) string {
	rank := placeIn(x)
	for _, f := range m.facilities.live {
		if x.chain == &f.delay || x.chain == &f.pending {
			return fmt.Sprintf("%s in line at %s for facility %s, which %s", rank, m.blockName(x.to), f, m.explainOwner(f))
		}
	}
	at := x.to
	awaited, _ := m.lineOf(x.chain)
	if awaited != nil {
		at = x.at
	}
	for _, s := range m.storages.live {
		if x.chain == &s.delay || s == awaited {
			state := fmt.Sprintf("has %d of %d free", s.free(), s.capacity)
			if s.unavailable {
				state = "is unavailable"
			}
			return fmt.Sprintf("%s in line at %s for %d of storage %s, which %s%s", rank, m.blockName(at), x.units, s, state, m.likelyHolders(s))
		}
	}
	for _, c := range m.userChains.live {
		if x.chain == &c.members {
			return fmt.Sprintf("%s on user chain %s, until an UNLINK sends it on", rank, c)
		}
	}
	missing := 1
	if g := m.sets.waiting[setKey{x.at, x.assemblySet()}]; g != nil {
		missing = max(g.missing, 1)
	}
	return fmt.Sprintf("waits in %s for %d more of assembly set %d", m.blockName(x.at), missing, x.assemblySet())
}

func (m *Machine) explainOwner(f *facility) string {
	switch {
	case f.unavailable:
		return "is unavailable"
	case f.owner == nil:
		return "is free"
	case f.owner.state == departed:
		return fmt.Sprintf("transaction %d never released before it ended", f.owner.number)
	}
	return fmt.Sprintf("transaction %d holds, in %s", f.owner.number, m.blockName(f.owner.at))
}

// likelyHolders lists the transactions between an ENTER of s and the next LEAVE
// of it. A storage only counts, so there is no surer record of who holds it.
func (m *Machine) likelyHolders(s *storage) string {
	inside, holding := make([]bool, len(m.blocks)), false
	for i, in := range m.program.Blocks {
		if (in.Verb == "ENTER" || in.Verb == "AWAIT" || in.Verb == "LEAVE") && in.Args[0].Op <= ir.Variable && m.staticNumber(in.Args[0]) == float64(s.number) {
			holding = in.Verb != "LEAVE"
		}
		holding = holding && in.Verb != "GENERATE"
		inside[i+1] = holding
	}
	var holders []string
	for x := range m.pool.alive {
		if inside[x.at] && (x.state != chained || m.blocks[x.at].Verb != "AWAIT") {
			holders = append(holders, fmt.Sprintf("%d (in %s)", x.number, m.blockName(x.at)))
		}
	}
	if holders == nil {
		return ""
	}
	if len(holders) > 5 {
		holders = append(holders[:5], fmt.Sprintf("and %d more", len(holders)-5))
	}
	return "; between its ENTER and LEAVE: transaction " + strings.Join(holders, ", ")
}

func (m *Machine) staticNumber(e *ir.Expr) float64 {
	if e.Op == ir.Const {
		return e.Value
	}
	return m.names.slots[e.Slot].value
}

func (m *Machine) explainPreemption(x *xact) string {
	for _, f := range m.facilities.live {
		if slices.ContainsFunc(f.interrupted, func(c claim) bool { return c.x == x }) {
			return fmt.Sprintf("is preempted from facility %s, which %s", f, m.explainOwner(f))
		}
	}
	return "is preempted"
}

func (m *Machine) explainRetry(x *xact) string {
	watched := map[*roster]bool{}
	for n := x.extra().watches; n != nil; n = n.sibling {
		watched[n.roster] = true
	}
	var parts []string
	add := func(kind ir.Kind, e *entity, state string) {
		if watched[&e.retry] {
			parts = append(parts, fmt.Sprintf("%s %s (%s)", kind, e, state))
		}
	}
	count := func(n int64) string { return fmt.Sprintf("content %d", n) }
	for _, f := range m.facilities.live {
		add(ir.Facility, &f.entity, "which "+m.explainOwner(f))
	}
	for _, s := range m.storages.live {
		add(ir.Storage, &s.entity, fmt.Sprintf("%d of %d in use", s.now, s.capacity))
	}
	for _, q := range m.queues.live {
		add(ir.Queue, &q.entity, count(q.now))
	}
	for _, c := range m.userChains.live {
		add(ir.UserChain, &c.entity, count(c.now))
	}
	for _, g := range m.groups.live {
		add(ir.Group, &g.entity, count(int64(g.members.length)))
	}
	for _, g := range m.numericGroups.live {
		add(ir.NumericGroup, &g.entity, count(int64(len(g.members))))
	}
	for _, s := range m.switches.live {
		add(ir.Switch, &s.entity, map[bool]string{true: "set", false: "reset"}[s.set])
	}
	for _, s := range m.savevalues.live {
		add(ir.Savevalue, &s.entity, "now "+m.unbox(s.value).String())
	}
	for _, t := range m.tables.live {
		add(ir.Table, &t.entity, "count "+show(t.weight))
	}
	for _, matrix := range m.matrices.live {
		add(ir.Matrix, &matrix.entity, "any cell")
	}
	for i := range m.blocks {
		if watched[&m.blocks[i].retry] {
			parts = append(parts, "the counts of "+m.blockName(int32(i)))
		}
	}
	if watched[&m.clockRetry] {
		parts = append(parts, "the clock")
	}
	if parts == nil {
		return "will never try again: its test reads no entity, and names and parameters wake nobody"
	}
	return "tries again at a change of " + strings.Join(parts, " or ")
}
