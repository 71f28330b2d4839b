package vm

import (
	"math"
	"slices"
	"strconv"

	"github.com/ramgps/ramgps/internal/figure"
	"github.com/ramgps/ramgps/internal/ir"
)

// A field is one figure of an entity: the end of its name, its kind, and what it is a mean over.
type field struct {
	suffix string
	kind   figure.Kind
	over   basis
}

type basis uint8

const (
	nothing basis = iota
	overTime
	overEntries
)

var (
	facilityFields = []field{
		{".entries", figure.Mean, nothing}, {".utilization", figure.Fraction, overTime}, {".mean_time", figure.Observed, overEntries},
	}
	levelFields = []field{
		{".entries", figure.Mean, nothing}, {".mean_content", figure.Mean, overTime}, {".max_content", figure.Mean, nothing},
		{".content", figure.Mean, nothing}, {".mean_time", figure.Observed, overEntries},
	}
	storageFields = append(levelFields[:5:5], field{".utilization", figure.Mean, overTime})
	queueFields   = append(levelFields[:5:5], field{".zero_entries", figure.Mean, nothing})
	tableFields   = []field{
		{".count", figure.Mean, nothing}, {".mean", figure.Observed, overEntries}, {".std_dev", figure.Observed, nothing},
		{".min", figure.Observed, nothing}, {".max", figure.Observed, nothing},
	}
	valueFields  = []field{{"", figure.Mean, nothing}}
	switchFields = []field{{"", figure.Proportion, nothing}}
)

// maxMatrixFigures is the size of the largest matrix whose cells are results.
const maxMatrixFigures = 1000

// Figures appends the results as they stand. After the first call it allocates
// nothing, so a study can call it for every run.
func (m *Machine) Figures(figures []figure.Figure) []figure.Figure {
	figures = m.appendPlantFigures(slices.Grow(figures, 2*len(m.blocks)+10*len(m.plant.nodes)))
	figures = append(figures, figure.Figure{Name: "clock", Value: m.clock})
	period := m.clock - m.start
	for _, f := range m.facilities.live {
		busy := f.busyTime(m.clock)
		figures = f.appendFigures(figures, period, "facility.", facilityFields, float64(f.entries), ratio(busy, period), ratio(busy, float64(f.entries)))
	}
	for _, s := range m.storages.live {
		figures = m.appendLevel(figures, &s.entity, "storage.", storageFields, &s.level, ratio(s.integral(m.clock), s.capacityIntegral(m.clock)))
	}
	for _, q := range m.queues.live {
		figures = m.appendLevel(figures, &q.entity, "queue.", queueFields, &q.level, float64(q.zeroEntries))
	}
	for _, c := range m.userChains.live {
		figures = m.appendLevel(figures, &c.entity, "chain.", levelFields, &c.level, 0)
	}
	for _, t := range m.tables.live {
		mean, deviation, least, most := t.mean, t.deviation(), t.least, t.most
		if t.weight == 0 {
			mean, least, most = math.NaN(), math.NaN(), math.NaN()
		}
		if t.weight == 0 || t.weight <= 1 && !t.timeWeighted {
			deviation = math.NaN()
		}
		figures = t.appendFigures(figures, period, "table.", tableFields, t.weight, mean, deviation, least, most)
	}
	for _, s := range m.savevalues.live {
		figures = s.appendFigures(figures, period, "savevalue.", valueFields, s.value)
	}
	for _, s := range m.switches.live {
		figures = s.appendFigures(figures, period, "switch.", switchFields, ir.Truth(s.set))
	}
	for _, x := range m.matrices.live {
		figures = x.appendCells(figures)
	}
	return m.appendBlockFigures(figures)
}

// checkSums refuses a run that is so long that an integral over time has overflowed.
func (m *Machine) checkSums() {
	const harmless = 1e280 // times any count is still a number
	if m.clock-m.start < harmless {
		return
	}
	for _, f := range m.Figures(nil) {
		if math.IsInf(f.Value, 0) {
			panic(m.newFault(m.run.pos, "overflow: the run is too long for %s to be worked out", f.Name).hint("use a larger unit of time"))
		}
	}
}

// Histograms appends copies of the histograms as they stand.
func (m *Machine) Histograms(list []figure.Histogram) []figure.Histogram {
	list = m.appendPlantHistograms(list)
	for _, t := range m.tables.live {
		if len(t.classes) > 0 {
			list = figure.AppendCopy(list, figure.Histogram{Name: t.String(), First: t.first, Width: t.width, Weights: t.classes})
		}
	}
	return list
}

// ratio is a mean that is undefined when there is nothing to divide by.
func ratio(total, count float64) float64 {
	if count == 0 {
		return math.NaN()
	}
	return total / count
}

// appendFigures appends the entity's figures, of which the first counts its entries.
func (e *entity) appendFigures(figures []figure.Figure, period float64, prefix string, fields []field, values ...float64) []figure.Figure {
	if e.figures == nil {
		for _, f := range fields {
			e.figures = append(e.figures, prefix+e.String()+f.suffix)
		}
	}
	per := [...]float64{overTime: period, overEntries: values[0]}
	for i, f := range fields {
		figures = append(figures, figure.Figure{Name: e.figures[i], Value: values[i], Per: per[f.over], Kind: f.kind})
	}
	return figures
}

func (m *Machine) appendLevel(figures []figure.Figure, e *entity, prefix string, fields []field, l *level, last float64) []figure.Figure {
	area, entries := l.integral(m.clock), float64(l.entries)
	return e.appendFigures(figures, m.clock-m.start, prefix, fields,
		entries, ratio(area, m.clock-m.start), float64(l.most), float64(l.now), ratio(area, entries), last)
}

func (x *matrix) appendCells(figures []figure.Figure) []figure.Figure {
	if len(x.cells) > maxMatrixFigures {
		return figures
	}
	for at := len(x.figures); at < len(x.cells); at++ {
		indices, rest := "", at
		for d := len(x.dims) - 1; d >= 0; d-- {
			indices, rest = "."+strconv.Itoa(rest%x.dims[d]+1)+indices, rest/x.dims[d]
		}
		x.figures = append(x.figures, "matrix."+x.String()+indices)
	}
	for at, v := range x.cells {
		figures = append(figures, figure.Figure{Name: x.figures[at], Value: v})
	}
	return figures
}

func (m *Machine) appendBlockFigures(figures []figure.Figure) []figure.Figure {
	for i := range m.program.Blocks {
		if 2*i == len(m.blockNames) {
			prefix := "block." + strconv.Itoa(i+1)
			m.blockNames = append(m.blockNames, prefix+".entries", prefix+".current")
		}
		b := &m.blocks[i+1]
		figures = append(figures,
			figure.Figure{Name: m.blockNames[2*i], Value: float64(b.entries)},
			figure.Figure{Name: m.blockNames[2*i+1], Value: float64(m.content(b))})
	}
	return figures
}
