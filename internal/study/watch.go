package study

import (
	"math"
	"slices"
	"strings"

	"github.com/ramgps/ramgps/internal/compile"
	"github.com/ramgps/ramgps/internal/figure"
	"github.com/ramgps/ramgps/internal/ir"
	"github.com/ramgps/ramgps/internal/result"
	"github.com/ramgps/ramgps/lang"
	"github.com/ramgps/ramgps/vm"
)

func (p *Point) compileWatches(texts []string) error {
	for i, text := range texts {
		if slices.Contains(texts[:i], text) {
			return specErrorf("--watch %s is given twice", text)
		}
		parsed, problems := lang.ParseExpr(lang.NewFile("--watch", text), p.Model.Source.ParserOptions())
		if problems.HasErrors() {
			return SpecError{problems}
		}
		program, e, problems := compile.Expression(p.program, parsed)
		if problems.HasErrors() {
			return SpecError{problems}
		}
		if added := program.Names[len(p.program.Names):]; len(added) > 0 {
			var known []string
			for _, name := range p.program.Names[1:] {
				known = append(known, name.Text)
			}
			return SpecError{lang.Diagnostic{Pos: added[0].Pos, Message: "the model has no name " + added[0].Text, Hint: lang.Suggest(added[0].Text, known)}}
		}
		if program.Draws(e) {
			return specErrorf("--watch %s draws random numbers, which would change the run", text)
		}
		p.program, p.watched = program, append(p.watched, e)
	}
	return nil
}

// A watcher follows expressions through a run. It reads them as the clock is
// about to move, so a value that lasts no time is not seen.
type watcher struct {
	machine *vm.Machine
	program *ir.Program
	watches []watch
	limit   int // on the changes kept of each
	err     error
}

type watch struct {
	text                    string
	expr                    *ir.Expr
	names                   [3]string
	time, area, least, most float64
	series                  *result.Series
	gap                     float64 // stretches that fit in this time are joined
}

func newWatcher(m *vm.Machine, p *Point, texts []string) *watcher {
	w := &watcher{machine: m, program: p.program}
	for i, text := range texts {
		prefix := "watch." + strings.ToUpper(strings.Join(strings.Fields(text), "_"))
		w.watches = append(w.watches, watch{text: text, expr: p.watched[i], names: [3]string{prefix + ".mean", prefix + ".min", prefix + ".max"}})
	}
	m.OnAdvance(w.advance)
	return w
}

// record keeps the changes of the coming run in r, or with nil stops keeping them.
func (w *watcher) record(r *result.Recording, limit int) {
	if w.limit = limit; r != nil {
		r.Watched = make([]result.Series, len(w.watches))
	}
	for i := range w.watches {
		if w.watches[i].series = nil; r != nil {
			r.Watched[i].Expression, w.watches[i].series = w.watches[i].text, &r.Watched[i]
		}
	}
}

func (w *watcher) beginPeriod(fresh bool) {
	for i := range w.watches {
		x := &w.watches[i]
		x.time, x.area, x.least, x.most = 0, 0, math.Inf(1), math.Inf(-1)
		if fresh && x.series != nil {
			*x.series, x.gap = result.Series{Expression: x.text}, 0
		}
	}
}

func (w *watcher) advance(to float64) {
	now := w.machine.Clock()
	for i := range w.watches {
		x := &w.watches[i]
		v, err := w.machine.Evaluate(w.program, x.expr)
		if err == nil && (v.IsText || v.Unspecified) {
			err = lang.Diagnostic{Pos: x.expr.Pos, Message: "only a number can be watched, and this is " + v.String()}
		}
		if err != nil {
			if w.err == nil {
				w.err = err
			}
			return
		}
		x.time, x.area = x.time+(to-now), x.area+float64(v.Number*(to-now))
		x.least, x.most = min(x.least, v.Number), max(x.most, v.Number)
		if x.series != nil {
			x.keep(now, to, v.Number, w.limit)
		}
	}
}

// keep adds a stretch to the series. Past the limit, short stretches are joined
// under their mean, which keeps the area under the curve.
func (x *watch) keep(from, to, value float64, limit int) {
	s := x.series
	if last := len(s.Times) - 1; last >= 0 && (s.Values[last] == value || to-s.Times[last] < x.gap) {
		s.Values[last] += float64((value - s.Values[last]) * ((to - from) / (to - s.Times[last])))
		return
	}
	if s.Times, s.Values = append(s.Times, from), append(s.Values, value); len(s.Times) <= limit {
		return
	}
	times, values := append(s.Times, to), s.Values //nolint:gocritic // rewritten in place
	x.gap = 4 * (to - times[0]) / float64(limit)
	s.Times, s.Values, s.Thinned = times[:0], values[:0], true
	for i, v := range values {
		x.keep(times[i], times[i+1], v, limit)
	}
}

func (w *watcher) appendFigures(figures []figure.Figure) []figure.Figure {
	for i := range w.watches {
		x := &w.watches[i]
		figures = append(figures,
			figure.Figure{Name: x.names[0], Value: x.area / x.time, Per: x.time, Kind: figure.Observed},
			figure.Figure{Name: x.names[1], Value: x.least, Kind: figure.Observed},
			figure.Figure{Name: x.names[2], Value: x.most, Kind: figure.Observed})
	}
	return figures
}
