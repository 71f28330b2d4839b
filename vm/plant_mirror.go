package vm

// A part's logic switch, and a component's queue, only mirror its state. They come
// into being when something first names them, so a plant that no block reads pays nothing.

// partNumbered returns the component or group whose name has that number, or nil.
func (m *Machine) partNumbered(n int) *element {
	if !m.plant.started {
		return nil
	}
	return m.plant.bySlot[m.names.owner(n)]
}

// connectMirrors is called when switch n or queue n is made.
func (m *Machine) connectMirrors(n int) {
	if part := m.partNumbered(n); part != nil {
		m.connect(part)
	}
}

// connect finds whichever of the part's mirrors exist.
func (m *Machine) connect(n *element) {
	n.lamp, n.queue = nil, nil
	if name := m.names.slots[n.Slot]; name.counted {
		if n.lamp = m.switches.find(int(name.value)); n.units != nil {
			n.queue = m.queues.find(int(name.value))
		}
	}
	if n.mirrored = n.lamp != nil || n.queue != nil; n.mirrored {
		m.mirror(n)
	}
}

func (m *Machine) mirror(n *element) {
	if n.lamp != nil && n.lamp.set != n.up {
		m.setSwitch(n.lamp, n.up)
	}
	if n.queue != nil && n.queue.level != n.stopped {
		n.queue.level = n.stopped
		m.wake(&n.queue.retry)
	}
}
