package vm

import "cmp"

// scan is the scheduler of GPSS/H. Refused transactions keep their places on
// the current chain and try again at every pass. A pass starts over when a
// resource has changed; one that reaches the end moves the clock.
func (m *Machine) scan() {
	marker := &m.marker
	marker.state = parked
	x := m.current.head
	switch {
	case m.scanning == marker:
		x = nil
	case m.scanning != nil && m.scanning.chain == &m.current:
		x = m.scanning
	default:
		m.rescan = false
	}
	for x != nil && m.halt == nil {
		// The marker keeps the place of x while x is off the chain.
		marker.key = x.key
		m.current.insertAfter(x, marker)
		m.current.remove(x)
		moving := m.moveAsFarAsPossible(x)
		if x.state == retrying || x.state == ready && x.chain == nil {
			x.state = ready
			if x.rank() == marker.key {
				x.key = marker.key
				m.current.insertAfter(marker.prev, x)
			} else {
				m.current.insert(x, x.rank())
			}
		}
		if !moving {
			x = marker.next
		}
		m.current.remove(marker)
		if m.rescan && !moving {
			x, m.rescan = m.current.head, false
		}
	}
	m.scanning = nil
	if m.halt == nil {
		m.advanceClock()
	} else if m.halt != errRunEnded { //nolint:errorlint // never wrapped here
		m.scanning = cmp.Or(x, marker)
	}
}

// moveAsFarAsPossible reports whether a halt has stopped x while it could move on.
func (m *Machine) moveAsFarAsPossible(x *xact) (moving bool) {
	m.active = x
	m.blocks[x.at].current--
	// Only the end of the run, or a debugger, stops it between two blocks.
	for moving = true; moving && (m.halt == nil || m.halt == ErrInterrupted); { //nolint:errorlint // never wrapped here
		m.spend(&m.run.pos)
		moving = m.step(x)
		if len(m.debugger.entered) > 0 {
			m.announceEntries()
		}
	}
	m.rest(x)
	return moving
}

// noteScanEntry applies the rules of GPSS/H that hang on the entry of x into b.
func (m *Machine) noteScanEntry(b *block, x *xact) {
	if from := &m.blocks[x.at]; m.rules.LateGenerate && from.Instr != nil && from.Verb == "GENERATE" && x.number == from.units {
		m.scheduleArrival(from)
	}
	switch b.Verb {
	case "SEIZE", "RELEASE", "PREEMPT", "RETURN", "FAVAIL", "FUNAVAIL", "ENTER", "LEAVE", "SAVAIL", "SUNAVAIL", "CAPACITY",
		"LOGIC", "PRIORITY", "BUFFER", "UNLINK", "ASSEMBLE", "GATHER", "MATCH", "DISPLACE", "ALTER":
		m.rescan = true
	}
}
