package vm

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The calendar must agree with a plain list, sorted by time and then by order
// of scheduling, through growth, ties, removals and early looks ahead.
func TestCalendarAgreesWithASortedList(t *testing.T) {
	for seed := range uint64(24) {
		r := rand.New(rand.NewPCG(seed, 2))
		size := []int{5, 60, 3000}[seed%3]
		var c calendar
		c.reset()
		var list, idle []*xact
		for id := range size {
			idle = append(idle, &xact{id: int32(id)})
		}
		now := 0.0
		for range 12_000 {
			switch action := r.IntN(10); {
			case action < 6 && len(idle) > 0:
				x := idle[len(idle)-1]
				idle = idle[:len(idle)-1]
				x.due = now + []float64{r.ExpFloat64(), float64(r.IntN(4)), math.Exp(20*r.Float64() - 15), 1}[seed/3%4]
				c.insert(x)
				at, _ := slices.BinarySearchFunc(list, x, func(a, b *xact) int { return cmp.Or(cmp.Compare(a.due, b.due), -1) })
				list = slices.Insert(list, at, x)
			case len(list) == 0:
			case action < 8:
				at := r.IntN(len(list))
				c.remove(list[at])
				idle = append(idle, list[at])
				list = slices.Delete(list, at, at+1)
			default:
				next, _ := c.peek()
				if next.time() != list[0].due {
					t.Fatalf("seed %d: next at %v, want %v", seed, next.time(), list[0].due)
				}
				if action == 8 {
					continue
				}
				now = next.time()
				for _, id := range c.popTies(nil) {
					if id != list[0].id {
						t.Fatalf("seed %d: popped %d, want %d", seed, id, list[0].id)
					}
					idle, list = append(idle, list[0]), list[1:]
				}
			}
		}
		if !slices.EqualFunc(c.events(), list, func(e event, x *xact) bool { return e.id == x.id }) {
			t.Fatalf("seed %d: the listing differs", seed)
		}
	}
}

func TestChainAgreesWithASortedList(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	var c chain
	var list []*xact
	for step := range 20_000 {
		if len(list) > 0 && r.IntN(100) < 45+10*(step/2500%2) {
			at := r.IntN(len(list))
			c.remove(list[at])
			list = slices.Delete(list, at, at+1)
			continue
		}
		x, key, tie := new(xact), float64(r.IntN(50)), -1
		if r.IntN(4) == 0 {
			c.insertAhead(x, key)
			tie = 1
		} else {
			c.insert(x, key)
		}
		at, _ := slices.BinarySearchFunc(list, key, func(a *xact, key float64) int { return cmp.Or(cmp.Compare(a.key, key), tie) })
		if list = slices.Insert(list, at, x); !slices.Equal(slices.Collect(c.all), list) || c.length != len(list) {
			t.Fatalf("step %d: the chain is out of order", step)
		}
	}
}
