package vm

import (
	"math"
	"slices"
)

// An event is a transaction's place on the future chain. Times are never
// negative, so their bits order as the times do.
type event struct {
	key    uint64
	id     int32
	ticket uint32
}

func timeKey(t float64) uint64 { return math.Float64bits(t) }
func (e event) time() float64  { return math.Float64frombits(e.key) }

// A calendar is the future events chain. The next few events are in a sorted
// array, which is the fastest structure there is for a small model; the rest
// are in a radix heap, whose cost does not grow with its size. Events at one
// time are always in the same part, in the order in which they were scheduled.
type calendar struct {
	near  []event // the next event is last
	bound uint64  // keys from here on are in far
	far   *radixHeap
}

const (
	nearLimit = 40
	noBound   = math.MaxUint64
)

func (c *calendar) reset() {
	c.near, c.bound = c.near[:0], noBound
	if c.far != nil {
		c.far.reset()
	}
}

func (c *calendar) insert(x *xact) {
	if e := (event{key: timeKey(x.due), id: x.id}); !c.insertNear(e) {
		c.insertAnywhere(e)
	}
}

// insertNear is the usual case, kept small enough to be inlined. It reports whether it applied.
func (c *calendar) insertNear(e event) bool {
	i := len(c.near)
	if e.key >= c.bound || i >= min(cap(c.near), nearLimit) {
		return false
	}
	c.near = c.near[:i+1]
	near := c.near
	for ; i > 0 && near[i-1].key <= e.key; i-- {
		near[i] = near[i-1]
	}
	near[i] = e
	return true
}

func (c *calendar) insertAnywhere(e event) {
	for e.key < c.bound && len(c.near) >= nearLimit {
		c.spill()
	}
	if e.key >= c.bound {
		c.far.insert(e)
		return
	}
	c.near = slices.Grow(c.near, nearLimit)
	c.insertNear(e)
}

// spill moves the later half of the array to the heap.
func (c *calendar) spill() {
	if c.far == nil {
		c.far = new(radixHeap)
	}
	n := len(c.near) / 2
	c.bound = c.near[n].key
	for n < len(c.near) && c.near[n].key == c.bound {
		n++
	}
	for i := n - 1; i >= 0; i-- {
		c.far.insert(c.near[i])
	}
	c.near = c.near[:copy(c.near, c.near[n:])]
}

// peek returns the next event, if there is one.
func (c *calendar) peek() (event, bool) {
	for len(c.near) == 0 {
		if c.bound == noBound {
			return event{}, false
		}
		c.near, c.bound = c.far.takeEarliest(c.near)
	}
	return c.near[len(c.near)-1], true
}

// popTies appends to ids every transaction due at the time that peek gave.
func (c *calendar) popTies(ids []int32) []int32 {
	n := len(c.near)
	for key := c.near[n-1].key; n > 0 && c.near[n-1].key == key; n-- {
		ids = append(ids, c.near[n-1].id)
	}
	c.near = c.near[:n]
	return ids
}

func (c *calendar) remove(x *xact) {
	if len(c.near) > nearLimit {
		c.spill()
	}
	if timeKey(x.due) >= c.bound {
		c.far.cancel(x.id)
		return
	}
	for i, e := range c.near {
		if e.id == x.id {
			c.near = append(c.near[:i], c.near[i+1:]...)
			return
		}
	}
}

// events returns all events, next first.
func (c *calendar) events() []event {
	all := append([]event(nil), c.near...)
	if c.far != nil {
		all = append(sortForPopping(c.far.appendAll(nil)), all...)
	}
	slices.Reverse(all)
	return all
}
