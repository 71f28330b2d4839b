package vm

import (
	"math"

	"github.com/google/btree"
)

// A chain is a list of transactions in rising order of key, and in order of
// arrival among equals. Most insertions are at the end; a chain that has to be
// searched builds an index, and keeps it until it is empty.
type chain struct {
	head, tail *xact
	length     int
	index      *btree.BTreeG[keyEnd]
}

// A keyEnd is the last transaction with a given key.
type keyEnd struct {
	key  float64
	last *xact
}

// longWalk is how far a search goes before an index pays.
const longWalk = 24

// insert puts x behind those of equal key.
func (c *chain) insert(x *xact, key float64) {
	x.key = key
	tail := c.tail
	if c.index != nil || tail != nil && tail.key > key {
		c.insertAfter(c.lastUpTo(key), x)
		return
	}
	x.chain, x.prev, x.next, c.tail = c, tail, nil, x
	if tail == nil {
		c.head = x
	} else {
		tail.next = x
	}
	c.length++
}

// insertAhead puts x ahead of those of equal key.
func (c *chain) insertAhead(x *xact, key float64) {
	x.key = key
	if c.head == nil || c.head.key >= key {
		c.insertAfter(nil, x)
		return
	}
	c.insertAfter(c.lastUpTo(math.Nextafter(key, math.Inf(-1))), x)
}

// append puts x last, whatever the keys.
func (c *chain) append(x *xact) {
	key := 0.0
	if c.tail != nil {
		key = c.tail.key
	}
	c.insert(x, key)
}

// insertAfter links x behind prev, or first if prev is nil. Its key must fit there.
func (c *chain) insertAfter(prev, x *xact) {
	x.chain, x.prev = c, prev
	if prev == nil {
		x.next, c.head = c.head, x
	} else {
		x.next, prev.next = prev.next, x
	}
	if x.next == nil {
		c.tail = x
	} else {
		x.next.prev = x
	}
	c.length++
	if c.index != nil && x.endsKey() {
		c.index.ReplaceOrInsert(keyEnd{x.key, x})
	}
}

func (x *xact) endsKey() bool { return x.next == nil || x.next.key != x.key }

// lastUpTo returns the last transaction whose key is at most key, or nil.
func (c *chain) lastUpTo(key float64) (last *xact) {
	if c.index == nil {
		if c.head == nil || c.head.key > key {
			return nil
		}
		last = c.tail
		for range longWalk {
			if last.key <= key {
				return last
			}
			last = last.prev
		}
		c.buildIndex()
	}
	last = nil
	c.index.DescendLessOrEqual(keyEnd{key: key}, func(e keyEnd) bool {
		last = e.last
		return false
	})
	return last
}

func (c *chain) buildIndex() {
	c.index = btree.NewG(16, func(a, b keyEnd) bool { return a.key < b.key })
	for x := c.head; x != nil; x = x.next {
		if x.endsKey() {
			c.index.ReplaceOrInsert(keyEnd{x.key, x})
		}
	}
}

func (c *chain) remove(x *xact) {
	if c.index != nil {
		c.unindex(x)
	}
	if x.prev == nil {
		c.head = x.next
	} else {
		x.prev.next = x.next
	}
	if x.next == nil {
		c.tail = x.prev
	} else {
		x.next.prev = x.prev
	}
	x.chain = nil
	c.length--
}

func (c *chain) removeHead() {
	x := c.head
	if c.index != nil {
		c.unindex(x)
	}
	c.length--
	if c.head, x.chain = x.next, nil; x.next == nil {
		c.tail = nil
	} else {
		x.next.prev = nil
	}
}

func (c *chain) unindex(x *xact) {
	switch {
	case c.length == 1:
		c.index = nil
	case !x.endsKey():
	case x.prev != nil && x.prev.key == x.key:
		c.index.ReplaceOrInsert(keyEnd{x.key, x.prev})
	default:
		c.index.Delete(keyEnd{key: x.key})
	}
}

// all yields the members from the front; the one yielded may be removed.
func (c *chain) all(yield func(*xact) bool) {
	for x := c.head; x != nil; {
		next := x.next
		if !yield(x) {
			return
		}
		x = next
	}
}
