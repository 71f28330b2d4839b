package vm

import (
	"math/bits"

	"github.com/ramgps/ramgps/stdlib"
)

// A tieList holds the transactions due at one instant.
type tieList struct {
	ids, drawn []int32
	counts     []int32 // a Fenwick tree of those not yet drawn
}

// shuffled orders the list as GPSS World does: it draws a place among those
// that are left, again and again.
func (t *tieList) shuffled(s *stdlib.Stream) []int32 {
	n := len(t.ids)
	t.drawn, t.counts = t.drawn[:0], t.counts[:0]
	for i := range int32(n + 1) {
		t.counts = append(t.counts, i&-i)
	}
	for left := n; left > 0; left-- {
		skip, at := int32(s.Below(left)), 0
		for span := 1 << (bits.Len(uint(n)) - 1); span > 0; span >>= 1 {
			if at+span <= n && t.counts[at+span] <= skip {
				at += span
				skip -= t.counts[at]
			}
		}
		t.drawn = append(t.drawn, t.ids[at])
		for i := at + 1; i <= n; i += i & -i {
			t.counts[i]--
		}
	}
	return t.drawn
}
