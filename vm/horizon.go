package vm

import (
	"math"
	"slices"

	"github.com/ramgps/ramgps/internal/ir"
)

// An alarm is a function to call at a given time.
type alarm struct {
	at   float64
	call func()
}

// PauseAt makes Run return [ErrPaused] once every event up to time t has
// happened, with the clock at t. Infinity cancels the pause.
func (m *Machine) PauseAt(t float64) { m.pause = t }

// CallAt calls f once every event up to time t has happened, with the clock at
// t. It replaces any earlier request, and CLEAR cancels it.
func (m *Machine) CallAt(t float64, f func()) {
	m.alarm = alarm{t, f}
	m.setHorizon()
}

// Cut reports whether [Options.MaxTime] ended a START before its own end.
func (m *Machine) Cut() bool { return m.cut }

func (m *Machine) setEndTime(t float64) {
	if m.endTime = t; m.options.MaxTime > 0 {
		m.endTime = min(t, m.options.MaxTime)
	}
}

// setHorizon tells the fast loop how far it may move the clock by itself.
func (m *Machine) setHorizon() {
	m.horizon = timeKey(max(min(m.pause, m.endTime, m.alarm.at), 0)) + 1
	if m.debugger.onAdvance != nil || len(m.timed) > 0 || len(m.integrals) > 0 || m.clockRetry.first != nil {
		m.horizon = 0
	}
}

// reachHorizon deals with whatever has stopped the clock short of the next event.
func (m *Machine) reachHorizon() {
	switch {
	case m.clock >= m.endTime:
		m.cut = m.cut || m.endTime == m.options.MaxTime
		m.stop(errRunEnded)
	case m.clock >= m.alarm.at:
		call := m.alarm.call
		m.CallAt(math.Inf(1), nil)
		call()
	default:
		m.stop(ErrPaused)
	}
}

// Progress estimates the share of the present START that is done, or returns
// -1 if it cannot tell.
func (m *Machine) Progress() float64 {
	if !m.run.open || m.run.count <= 0 {
		return -1
	}
	if m.run.timerEnd == 0 {
		m.run.timerEnd = m.timerEnd()
	}
	end := m.endTime
	if m.run.timerEnd > 0 {
		end = min(end, m.run.timerEnd)
	}
	if end > m.run.began && !math.IsInf(end, 1) {
		return min((m.clock-m.run.began)/(end-m.run.began), 1)
	}
	if m.run.count == 1 {
		return -1
	}
	return 1 - float64(m.remaining)/float64(m.run.count)
}

// timerEnd returns the time at which a GENERATE with a fixed interval, leading
// straight to a TERMINATE, will end the run; or -1.
func (m *Machine) timerEnd() float64 {
	blocks := m.program.Blocks
	for i, in := range blocks {
		if in.Verb != "GENERATE" || m.blocks[i+1].delay.kind != fixedDelay {
			continue
		}
		stop := slices.IndexFunc(blocks[i:], func(b *ir.Instr) bool {
			return slices.Contains([]string{"TERMINATE", "TRANSFER", "ADVANCE", "TEST", "GATE"}, b.Verb)
		})
		if stop < 0 || blocks[i+stop].Verb != "TERMINATE" {
			continue
		}
		if count := blocks[i+stop].Args[0]; count != nil && count.Op == ir.Const && count.Value >= 1 {
			return m.run.began + m.blocks[i+1].delay.base*math.Ceil(float64(m.run.count)/count.Value)
		}
	}
	return -1
}
