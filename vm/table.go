package vm

import (
	"math"
	"slices"

	"github.com/ramgps/ramgps/internal/ir"
)

// A table is a histogram with its moments.
type table struct {
	entity
	argument     *ir.Expr
	queue        *queue // of a QTABLE
	timeWeighted bool
	first, width float64
	classes      []float64

	weight, mean, squares float64 // squares sums the deviations from the mean
	least, most           float64
	spells                spells
}

// spells follows the unbroken stretches of time for which a value is zero, or is not.
type spells struct {
	zero, nonzero               float64 // the present one; the other is 0
	longestZero, longestNonzero float64
}

func (s *spells) record(v, duration float64) {
	if v == 0 {
		s.zero, s.nonzero = s.zero+duration, 0
	} else {
		s.zero, s.nonzero = 0, s.nonzero+duration
	}
	s.longestZero, s.longestNonzero = max(s.longestZero, s.zero), max(s.longestNonzero, s.nonzero)
}

func (m *Machine) table(n int, ref *ir.Expr) *table {
	t := m.tables.find(n)
	if t == nil {
		m.failUndefined(ir.Table, n, ref)
	}
	return t
}

func (t *table) restart() {
	clear(t.classes)
	t.weight, t.mean, t.squares, t.least, t.most = 0, 0, 0, 0, 0
	t.spells = spells{}
}

func (t *table) record(v, weight float64) {
	if t.weight == 0 || v < t.least {
		t.least = v
	}
	if t.weight == 0 || v > t.most {
		t.most = v
	}
	if t.timeWeighted {
		t.spells.record(v, weight)
	}
	t.weight += weight
	deviation := v - t.mean
	t.mean += deviation * weight / t.weight
	t.squares += weight * deviation * (v - t.mean)
	if last := len(t.classes) - 1; last >= 0 {
		class := 0
		if v > t.first {
			class = int(min(math.Ceil((v-t.first)/t.width), float64(last)))
		}
		t.classes[class] += weight
	}
}

func (t *table) deviation() float64 {
	freedom := t.weight
	if !t.timeWeighted {
		freedom--
	}
	if freedom <= 0 {
		return 0
	}
	return math.Sqrt(max(t.squares, 0) / freedom)
}

// recordChecked records a value that may be large enough to overflow the moments.
func (m *Machine) recordChecked(t *table, v, weight float64, e *ir.Expr) {
	if t.record(v, weight); !ir.Finite(t.squares) {
		m.fail(e.Pos, "the value %g is too large for table %s", v, t)
	}
}

func (m *Machine) tabulate(b *block, _ *xact) bool {
	ref := b.Args[0]
	t := m.table(m.index(ref), ref)
	if t.argument == nil || t.timeWeighted {
		m.fail(ref.Pos, "table %s has no argument for TABULATE to record", t)
	}
	weight := m.numberOr(b.Args[1], 1)
	if weight < 0 {
		m.fail(b.Args[1].Pos, "the weight is negative: %s", show(weight))
	}
	if v := m.number(t.argument); weight > 0 {
		m.recordChecked(t, v, weight, ref)
	}
	m.wake(&t.retry)
	return true
}

func (m *Machine) defineTable(in *ir.Instr, n int, ref *ir.Expr) {
	t := m.tables.find(n)
	if t == nil {
		t = m.tables.add(m, n, &ref.Pos)
		t.entity = m.newEntity(&t.entity, n, ref)
	} else {
		isOld := func(other *table) bool { return other == t }
		m.timed = slices.DeleteFunc(m.timed, isOld)
		if t.queue != nil {
			t.queue.tables = slices.DeleteFunc(t.queue.tables, isOld)
		}
		m.reserveCells(-float64(len(t.classes)), ref)
	}
	*t = table{entity: t.entity, classes: t.classes[:0], argument: in.Args[0], timeWeighted: in.Verb == "TTABLE"}
	if in.Verb == "QTABLE" {
		t.argument, t.queue = nil, m.queue(m.index(in.Args[0]), in.Args[0])
		t.queue.tables = append(t.queue.tables, t)
	}
	if t.timeWeighted {
		m.timed = append(m.timed, t)
	}
	if in.Args[3] == nil {
		return
	}
	t.first, t.width = m.number(in.Args[1]), m.number(in.Args[2])
	if t.width <= 0 {
		m.fail(in.Args[2].Pos, "the width of a class must be above 0, not %s", show(t.width))
	}
	count := m.index(in.Args[3])
	m.reserveCells(float64(count), in.Args[3])
	t.classes = slices.Grow(t.classes, count)[:count]
	t.restart()
}
