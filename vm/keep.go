package vm

import "slices"

// clearKeeping is CLEAR with KEEP: the next run adds to the statistics so far.
// The period of measurement then begins before time 0, by the length of the runs before.
func (m *Machine) clearKeeping(values bool) {
	clock, start := m.clock, m.start
	facilities, storages, queues := copies(&m.facilities), copies(&m.storages), copies(&m.queues)
	chains, tables := copies(&m.userChains), copies(&m.tables)
	for i := range tables {
		tables[i].classes = slices.Clone(tables[i].classes)
	}
	entries := make([]int64, len(m.blocks))
	for i := range m.blocks {
		entries[i] = m.blocks[i].entries
	}

	m.clear(values)

	m.start = start - clock
	for i := range m.blocks {
		m.blocks[i].entries = entries[i]
	}
	for i, f := range m.facilities.live {
		f.entries, f.busy = facilities[i].entries, facilities[i].busyTime(clock)
	}
	for i, s := range m.storages.live {
		s.level, s.offered = storages[i].carried(clock), storages[i].capacityIntegral(clock)
	}
	for i, q := range m.queues.live {
		q.level, q.zeroEntries = queues[i].carried(clock), queues[i].zeroEntries
	}
	for i, c := range m.userChains.live {
		c.level = chains[i].carried(clock)
	}
	for i, t := range m.tables.live {
		tables[i].entity, tables[i].spells.zero, tables[i].spells.nonzero = t.entity, 0, 0
		*t = tables[i]
	}
}

func copies[T any](r *registry[T]) []T {
	all := make([]T, len(r.live))
	for i, e := range r.live {
		all[i] = *e
	}
	return all
}

// carried returns the history of l as an empty level at time 0.
func (l *level) carried(clock float64) level {
	return level{most: l.most, entries: l.entries, area: l.integral(clock)}
}
