package vm

import "unsafe"

// touch reads a byte from each cache line of the first so many bytes of *p.
func touch[T any](p *T, size uintptr) (sum byte) {
	const line = 64
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(p)), size)
	for i := 0; i < len(bytes); i += line {
		sum += bytes[i]
	}
	return sum + bytes[len(bytes)-1]
}

// prefetch brings into the cache what the coming events will need. The reads of
// one pass do not wait for each other, so their misses overlap; that halves the
// time of an event in a model too large for the cache.
func (m *Machine) prefetch(events []event) {
	sum, all, units := byte(0), m.pool.all, m.plant.units
	for _, e := range events {
		sum += touch(all[e.id], unsafe.Sizeof(xact{}))
	}
	if m.sink = sum; len(units) == 0 {
		return
	}
	for _, e := range events {
		if x := all[e.id]; x.job > 0 {
			sum += touch(&units[x.job-1], unsafe.Offsetof(unit{}.plan))
			for i := int(x.at); i < min(int(x.at)+3, len(m.blocks)); i++ {
				sum += byte(m.blocks[i].op)
			}
		}
	}
	for _, e := range events {
		if x := all[e.id]; x.job > 0 {
			u := &units[x.job-1]
			sum += touch(u.of, unsafe.Offsetof(element{}.blamed)) + byte(m.blocks[u.operate].op)
		}
	}
	for _, e := range events {
		if x := all[e.id]; x.job > 0 && len(units[x.job-1].of.places) > 0 {
			sum += touch(units[x.job-1].of.places[0].in, unsafe.Offsetof(element{}.calls))
		}
	}
	m.sink = sum
}
