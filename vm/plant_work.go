package vm

import (
	"slices"

	"github.com/ramgps/ramgps/internal/ir"
	"github.com/ramgps/ramgps/internal/view"
)

func (m *Machine) failUnit(b *block, x *xact) bool {
	u := m.unitOf(x)
	if u.x != x || !u.timed {
		m.failJob("only OPERATE can send a unit to FAIL")
	}
	m.countEvent()
	m.disarm(u)
	n := u.of
	n.failures++
	u.resting, u.left, u.expired = false, 0, false
	if n.hidden {
		x.state = parked
		m.setState(u, unseen, view.Fails)
	} else {
		if u.task != nil {
			m.callOffPlans(u, b.after)
		}
		m.setState(u, failed, view.Fails)
	}
	if m.plant.system.planned {
		m.failWithinStop(u)
	}
	m.resumeWear()
	return !n.hidden
}

// callOffPlans drops the planned work of a unit that is known to have failed. Its
// crew stays for the repair, if that is the next block and calls for the same one.
func (m *Machine) callOffPlans(u *unit, next *block) {
	task := u.task
	if u.holds && next.Instr != nil && next.Verb == "SUMMON" && int(next.Args[0].Value) == u.crew.Index {
		u.handedOver, u.worker, u.arrival = true, u.x, m.clock
		if task.state == scheduled && m.blocks[task.at].Verb == "SUMMON" {
			u.arrival = task.due
		}
	}
	if u.awaited != nil {
		m.stopAwaitingPart(u)
	}
	if task.job = 0; task != m.active {
		m.callOff(task)
	}
	if u.part != nil {
		m.returnPart(u)
	}
	if !u.handedOver {
		m.releaseCrew(u)
	}
	for _, plan := range append(u.pending, u.plan) {
		u.servicedAt(plan, 0)
	}
	u.task, u.plan, u.pending = nil, nil, u.pending[:0]
}

// jobOf returns the unit on which x works: as its repair, or as its planned job.
func (m *Machine) jobOf(x *xact) *unit {
	u := m.unitOf(x)
	if x == u.x && u.state != failed {
		m.failJob("the unit has not failed, so there is no work to do")
	}
	return u
}

func (m *Machine) attend(b *block, x *xact) bool {
	u, d := m.jobOf(x), 0.0
	if b.mean > 0 {
		d = b.mean * u.chores.Exponential()
	} else if times := b.Args[0].Times; times.Given != nil {
		d = m.given(u, times)
	} else {
		d = times.Sample(&u.chores)
	}
	if n := u.of; x == u.x { // counted as it begins, or the end of the run would cut off the long ones
		n.begun, n.handsOn, n.longest = n.begun+1, n.handsOn+d, max(n.longest, d)
	} else if d > 0 && u.state == working && !b.Args[1].Is("ON") {
		m.setState(u, stopped, view.Stops)
		m.resumeWear()
	}
	if m.tellOf(u, view.WorkBegins); d == 0 {
		return true
	}
	if m.schedule(x, m.clock+d); !ir.Finite(x.due) {
		m.fail(b.Args[0].Pos, "a time of %g takes the clock past the largest number", d)
	}
	if u.holds && u.crew.Preempts {
		m.interruptJobs(u.crew)
	}
	return false
}

// share evaluates an operand that must lie from 0 to 1, and is 1 if absent.
func (m *Machine) share(e *ir.Expr) float64 {
	v := m.numberOr(e, 1)
	if v < 0 || v > 1 {
		m.fail(e.Pos, "this must be from 0 to 1, not %s", show(v))
	}
	return v
}

func (m *Machine) restore(b *block, x *xact) bool {
	u, share := m.jobOf(x), 1.0
	n := u.of
	if !b.bare {
		share = m.share(b.Args[0])
		n.cost += m.numberOr(b.Args[1], 0)
	}
	if x == u.x {
		n.repairs++
		m.rejuvenate(u, share)
		m.setState(u, working, view.Returns)
		m.releaseCrew(u)
		u.part = nil
		m.resumeWear()
		return true
	}
	n.services++
	m.disarm(u)
	if u.state != unseen {
		if m.rejuvenate(u, share); share == 1 { // a new unit needs none of the services that its age had called for
			u.pending = slices.DeleteFunc(u.pending, func(plan *block) bool { return slices.Contains(n.byAge, plan) })
		}
	}
	m.endTask(u, view.IsServiced)
	return true
}

func (m *Machine) detect(b *block, x *xact) bool {
	u, chance := m.jobOf(x), m.share(b.Args[0])
	if x == u.x {
		m.failJob("DETECT is for a job that DUE has sent")
	}
	u.of.inspections++
	u.of.cost += m.numberOr(b.Args[1], 0)
	if u.state != unseen || chance < 1 && !u.chores.Chance(chance) {
		m.disarm(u)
		m.endTask(u, view.IsInspected)
		return true
	}
	u.part = nil
	m.callOffPlans(u, &m.blocks[u.x.to])
	m.setState(u, failed, view.IsFound)
	m.makeReady(u.x)
	return true
}

// endTask ends the planned job of a unit whose timer is off, and starts its next.
func (m *Machine) endTask(u *unit, event string) {
	u.servicedAt(u.plan, u.plan.delay.base)
	u.task.job, u.task, u.plan, u.part = 0, nil, nil, nil
	m.arm(u)
	if m.tellOf(u, event); u.state == stopped {
		m.setState(u, working, view.Returns)
	} else {
		m.retime(u)
	}
	if m.releaseCrew(u); len(u.pending) > 0 {
		next := u.pending[0]
		u.pending = slices.Delete(u.pending, 0, 1)
		m.callFor(u, next)
	}
	m.resumeWear()
}

// fallDue is the DUE block, which keeps its plan: the priority in units, the
// first block of the job in created, and any age in its delay.
func (m *Machine) fallDue(b *block, x *xact) bool {
	n := &m.plant.nodes[int(b.Args[0].Value)]
	b.units, b.created = int64(x.priority), int64(m.destination(b.Args[1]))
	m.budget -= len(n.units)
	age := b.Args[2]
	if age == nil {
		for i := range n.units {
			m.callFor(&n.units[i], b)
		}
		return true
	}
	if b.delay.base = m.number(age); b.delay.base <= 0 {
		m.fail(age.Pos, "the age must be above 0, not %s", show(b.delay.base))
	}
	if slices.Contains(n.byAge, b) {
		m.failJob("a DUE with AGE= stands from then on, so only one transaction may enter it")
	}
	n.byAge = append(n.byAge, b)
	for i := range n.units {
		u := &n.units[i]
		m.disarm(u)
		u.serviceAt = append(u.serviceAt, u.served+b.delay.base)
		m.arm(u)
	}
	m.resumeWear()
	return true
}

// callFor starts a planned job on the unit, or lets it wait for the one in hand.
func (m *Machine) callFor(u *unit, plan *block) {
	switch m.countEvent(); {
	case u.state == failed || u.plan == plan || slices.Contains(u.pending, plan):
	case u.task != nil:
		u.pending = append(u.pending, plan)
	default:
		u.plan, u.task = plan, m.spawn(int32(plan.created), int32(plan.units), u.id)
	}
}
