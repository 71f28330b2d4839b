package vm

import (
	"slices"
	"strconv"

	"github.com/ramgps/ramgps/internal/ir"
	"github.com/ramgps/ramgps/lang"
)

// An entity is the part that facilities, storages and the rest have in common.
type entity struct {
	retry   roster // the transactions whose test read it
	number  int
	name    string   // empty if it has only a number
	figures []string // the names of its results, made on demand
}

func (e *entity) String() string {
	if e.name != "" {
		return e.name
	}
	return strconv.Itoa(e.number)
}

func (e *entity) emptied() entity { return entity{number: e.number, name: e.name, figures: e.figures} }

// A registry finds entities of one kind by number. Their memory outlives a
// reset, so that a replication allocates nothing.
type registry[T any] struct {
	low, named []*T // numbers from 0, and from firstName
	far        map[int]*T
	live       []*T // in order of creation
	numbers    []int
}

const namedSpan = 1 << 20

func (r *registry[T]) find(n int) *T {
	if i := n - firstName; uint(i) < uint(len(r.named)) {
		return r.named[i]
	}
	if n < len(r.low) {
		return r.low[n]
	}
	if r.far == nil {
		return nil
	}
	return r.far[n]
}

func (r *registry[T]) put(n int, e *T) {
	dense, i := &r.low, n
	if n >= firstName {
		dense, i = &r.named, n-firstName
	}
	if i >= namedSpan {
		if r.far == nil {
			r.far = map[int]*T{}
		}
		r.far[n] = e
		return
	}
	if i >= len(*dense) {
		*dense = append(*dense, make([]*T, i+1-len(*dense))...)
	}
	(*dense)[i] = e
}

// add registers entity n. The caller must overwrite what an earlier run left in it.
func (r *registry[T]) add(m *Machine, n int, pos *lang.Pos) *T {
	i := len(r.live)
	if i >= m.options.Limits.Entities {
		m.failLimit(*pos, "entities of one kind", m.options.Limits.Entities, "--max-entities")
	}
	r.live, r.numbers = slices.Grow(r.live, 1)[:i+1], append(r.numbers, n)
	if r.live[i] == nil {
		r.live[i] = new(T)
	}
	r.put(n, r.live[i])
	return r.live[i]
}

func (r *registry[T]) reset() {
	for _, n := range r.numbers {
		r.put(n, nil)
	}
	r.live, r.numbers, r.far = r.live[:0], r.numbers[:0], nil
}

// sorted returns the entities in order of number.
func (r *registry[T]) sorted() []*T {
	if slices.IsSorted(r.numbers) {
		return r.live
	}
	entities := make([]*T, len(r.live))
	for i, n := range slices.Sorted(slices.Values(r.numbers)) {
		entities[i] = r.find(n)
	}
	return entities
}

// nameOf returns the name of entity n, to which ref refers.
func (m *Machine) nameOf(n int, ref *ir.Expr) string {
	if ref.Op <= ir.Variable && ref.Slot != 0 && m.names.slots[ref.Slot].value == float64(n) {
		return m.program.Names[ref.Slot].Text
	}
	return m.program.Names[m.names.owner(n)].Text
}

func (m *Machine) describe(kind ir.Kind, n int, ref *ir.Expr) string {
	return kind.String() + " " + (&entity{number: n, name: m.nameOf(n, ref)}).String()
}

// newEntity returns the header of entity n, which takes over the memory of old.
func (m *Machine) newEntity(old *entity, n int, ref *ir.Expr) entity {
	e := entity{number: n, name: m.nameOf(n, ref)}
	if old.name == e.name && (e.name != "" || old.number == n) {
		e.figures = old.figures
	}
	return e
}

func (m *Machine) failUndefined(kind ir.Kind, n int, ref *ir.Expr) {
	panic(m.newFault(ref.Pos, "%s is not defined", m.describe(kind, n, ref)).
		hint("a " + kind.Definer() + " command must come before the START that needs it"))
}

// A level is a count that rises and falls, with its history.
type level struct {
	now, least, most, entries int64
	area, changed             float64 // the integral up to the time of the last change
}

func (l *level) raise(n int64, clock float64) {
	l.area += float64(float64(l.now) * (clock - l.changed))
	l.changed = clock
	l.now += n
	l.entries += n
	l.most = max(l.most, l.now)
}

func (l *level) lower(n int64, clock float64) {
	l.area += float64(float64(l.now) * (clock - l.changed))
	l.changed = clock
	l.now -= n
	l.least = min(l.least, l.now)
}

func (l *level) restart(clock float64) {
	*l = level{now: l.now, least: l.now, most: l.now, entries: l.now, changed: clock}
}

func (l *level) integral(clock float64) float64 {
	return l.area + float64(float64(l.now)*(clock-l.changed))
}

// quotient is a mean as GPSS gives it: 0 when there is nothing to divide by.
func quotient(total, count float64) float64 {
	if count == 0 {
		return 0
	}
	return total / count
}
