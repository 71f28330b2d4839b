package vm

import (
	"math"
	"strconv"

	"github.com/ramgps/ramgps/internal/figure"
	"github.com/ramgps/ramgps/internal/ir"
)

// A sheet appends the figures of one part, making their names the first time.
type sheet struct {
	figures      []figure.Figure
	family, part string
	names        *[]string
	next         int
}

func (s *sheet) turnTo(family, part string, names *[]string) {
	s.family, s.part, s.names, s.next = family, part, names, 0
}

func (s *sheet) add(name string, kind figure.Kind, value, per float64) {
	if s.next == len(*s.names) {
		*s.names = append(*s.names, s.family+s.part+"."+name)
	}
	s.figures = append(s.figures, figure.Figure{Name: (*s.names)[s.next], Kind: kind, Value: value, Per: per})
	s.next++
}

func (s *sheet) count(name string, n int64) { s.add(name, figure.Mean, float64(n), 0) }

// addAt adds a chance at a time.
func (s *sheet) addAt(name string, time, value float64) {
	if s.next == len(*s.names) {
		name += "@" + strconv.FormatFloat(time, 'f', -1, 64)
	}
	s.add(name, figure.Proportion, value, 0)
}

func orUndefined(v float64, defined bool) float64 {
	if defined {
		return v
	}
	return math.NaN()
}

func (m *Machine) appendPlantFigures(figures []figure.Figure) []figure.Figure {
	p := &m.plant
	if !p.started {
		return figures
	}
	y, period := &p.system, m.clock-m.start
	open := ir.Truth(!y.up) * (m.clock - y.since)
	downtime, unitsDown := y.downtime+open, 0.0
	cost := p.DownCost * downtime
	s := sheet{figures: figures}
	for i := range p.nodes {
		n := &p.nodes[i]
		if n.Component == nil {
			continue
		}
		down, unitTime, caused := n.stopped.integral(m.clock), period*float64(n.Count), n.outageTime+ir.Truth(y.cause == n)*open
		unitsDown, cost = unitsDown+down, cost+n.cost
		s.turnTo("component.", n.Name, &n.figures)
		s.add("availability", figure.Share, max(unitTime-down, 0), unitTime)
		s.count("failures", n.failures)
		s.count("repairs", n.repairs)
		s.add("mean_repair", figure.Ratio, n.handsOn, float64(n.begun))
		s.add("max_repair", figure.Largest, orUndefined(n.longest, n.begun > 0), 0)
		s.add("mean_down", figure.Ratio, down, ir.Truth(!p.UntilFailure)*float64(n.stops))
		s.add("failure_share", figure.Share, float64(n.blamed), float64(y.failures))
		s.add("downtime_share", figure.Share, min(caused, downtime), downtime)
		s.count("services", n.services)
		s.count("inspections", n.inspections)
	}
	for i := range p.crews {
		c := &p.crews[i]
		busy := c.storage.integral(m.clock)
		cost += c.Rate * busy
		s.turnTo("crew.", c.Name, &c.figures)
		s.add("utilization", figure.Share, busy, c.storage.capacityIntegral(m.clock))
		s.count("calls", c.calls)
		s.add("mean_wait", figure.Ratio, c.queue.integral(m.clock), float64(c.calls))
	}
	for i := range p.stocks {
		k := &p.stocks[i]
		cost += k.Cost * float64(k.used)
		s.turnTo("spares.", k.Name, &k.figures)
		s.count("used", k.used)
		s.count("stockouts", k.stockouts)
		s.add("mean_wait", figure.Ratio, k.owed.integral(m.clock), float64(k.owed.entries))
	}
	uptime, outages := max(period-downtime, 0), float64(y.outages)
	finished := outages
	if p.UntilFailure { // the run ends as that outage begins
		finished -= float64(y.failures)
	}
	s.turnTo("system", "", &y.figures)
	s.add("availability", figure.Share, uptime, period)
	s.add("unavailability", figure.Share, downtime, period)
	s.add("mttff", figure.Censored, y.firstFailed, 0)
	m.addLooks(&s)
	s.count("failures", y.failures)
	s.count("outages", y.outages)
	s.add("downtime", figure.Mean, downtime, 0)
	s.add("mean_up", figure.Ratio, uptime, outages)
	s.add("mean_down", figure.Ratio, downtime, finished)
	s.add("max_down", figure.Largest, orUndefined(max(y.longest, open), finished > 0 || open > 0), 0)
	s.add("units_down", figure.Ratio, unitsDown, period)
	s.add("cost", figure.Mean, cost, 0)
	return s.figures
}

// addLooks adds the figures at the times of the report. One that the run was not
// allowed to reach is undefined whatever happened, or the rest would be a biased sample.
func (m *Machine) addLooks(s *sheet) {
	p := &m.plant
	y := &p.system
	m.noteLooks()
	for i, t := range p.At {
		survived := !(y.firstFailed < t)
		settled := t <= m.clock || p.UntilFailure && !m.run.open
		if s.addAt("reliability", t, orUndefined(ir.Truth(survived), t <= m.endTime && settled)); !p.UntilFailure {
			s.addAt("availability", t, orUndefined(ir.Truth(i < len(y.upAt) && y.upAt[i]), i < len(y.upAt)))
		}
	}
}

func (m *Machine) appendPlantHistograms(list []figure.Histogram) []figure.Histogram {
	p := &m.plant
	if !p.started {
		return list
	}
	if p.UntilFailure || p.Length > 0 {
		list = figure.AppendCopy(list, figure.Histogram{Name: figure.FirstFailures, Scale: figure.Decimal})
		if t := p.system.firstFailed; !math.IsNaN(t) {
			list[len(list)-1].Add(figure.DecimalClass(t), 1)
		}
	}
	if m.noteLooks(); p.Length > 0 && m.clock >= p.Length {
		list = figure.AppendCopy(list, p.system.downAt)
	}
	return figure.AppendCopy(list, p.system.lengths)
}
