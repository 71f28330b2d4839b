package repl

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/ramgps/ramgps/internal/view"
	"github.com/ramgps/ramgps/lang"
)

func (s *session) histogram(a argument) error {
	sim, err := s.machine()
	if err != nil {
		return err
	}
	var names []string
	for _, t := range sim.Tables() {
		if names = append(names, t.Name); strings.EqualFold(t.Name, a.text) {
			drawHistogram(s.Out, t)
			return nil
		}
	}
	switch {
	case names == nil:
		return problem("the model has no table", "help TABLE, help QTABLE and help TTABLE show how to define one")
	case a.text == "":
		return problem("histogram needs the name of a table", "the model has "+strings.Join(names, ", "))
	}
	return problem("there is no table "+a.text, "the model has "+strings.Join(names, ", "))
}

func short(v float64) string { return rounded(v, 5) }

func drawHistogram(w io.Writer, t view.Table) {
	const longestBar = 40
	if t.Count == 0 {
		fmt.Fprintf(w, "%s is empty\n", t.Name)
		return
	}
	weight := "count"
	if t.TimeWeighted {
		weight = "time"
	}
	fmt.Fprintf(w, "%s: %s %s, mean %s, deviation %s\n", t.Name, weight, number(t.Count), short(t.Mean), short(t.StdDev))
	if len(t.Classes) == 0 {
		return
	}
	tallest, last := slices.Max(t.Classes), len(t.Classes)-1
	for last > 0 && t.Classes[last] == 0 {
		last--
	}
	for i := max(slices.IndexFunc(t.Classes, func(c float64) bool { return c != 0 }), 0); i <= last; i++ {
		class := "<= " + number(t.First+float64(i)*t.Width)
		if i == len(t.Classes)-1 {
			class = "> " + number(t.First+float64(i-1)*t.Width)
		}
		bar := strings.Repeat("#", int(max(math.Ceil(longestBar*t.Classes[i]/tallest), 0)))
		fmt.Fprintln(w, strings.TrimRight(fmt.Sprintf("%12s %6.1f%%  %s", class, 100*t.Classes[i]/t.Count, bar), " "))
	}
}

var untilWord = regexp.MustCompile(`(?i)\suntil\s`)

func (s *session) plot(a argument) error {
	what, end := a, argument{}
	if at := untilWord.FindStringIndex(a.text); at != nil {
		what.text, end = a.text[:at[0]], a.from(at[1])
	}
	if what.text == "" {
		return a.misused()
	}
	e, err := s.parseExpr(what)
	if err != nil {
		return err
	}
	sim, g, err := s.runToPlot(e, end)
	if err != nil {
		return err
	}
	p, err := sim.standingProbe(e)
	if err != nil {
		return err
	}
	var h history
	var undefined error
	sim.OnAdvance(func(to float64) {
		if v, err := p.number(); err == nil {
			h.add(sim.Clock(), to, v)
		} else {
			undefined = err
		}
	})
	s.quiet = true
	err = s.advance(sim, g)
	s.quiet = false
	sim.OnAdvance(nil)
	if h.width == 0 {
		return cmp.Or(err, undefined, problem("the clock did not move, so there is nothing to draw", ""))
	}
	h.draw(s.Out, lang.PrintExpr(e))
	return err
}

// runToPlot returns the halted run, or else one from time 0.
func (s *session) runToPlot(e lang.Expr, end argument) (*simulation, goal, error) {
	sim, err := s.machine()
	if err != nil {
		return nil, goal{}, err
	}
	if _, err := sim.standingProbe(e); err != nil { // before a finished run is given up
		return nil, goal{}, err
	}
	if end.text == "" && (!sim.Running() || !sim.counted) && !s.hasOwnRun() && s.recorded == 0 {
		return nil, goal{}, problem("the model has no START, so plot needs an end", "plot "+lang.PrintExpr(e)+" until 1000")
	}
	if sim.begun && (!sim.Running() || sim.faulted || end.text == "" && !sim.counted) {
		s.sim = nil
	}
	if sim, err = s.runnable(); err != nil || end.text == "" {
		return sim, goal{}, err
	}
	g, err := s.parseGoal(sim, end)
	return sim, g, err
}

// A span sums up a value over a stretch of time.
type span struct{ time, area, low, high float64 }

func (a span) merged(b span) span {
	if a.time == 0 {
		return b
	}
	if b.time == 0 {
		return a
	}
	return span{a.time + b.time, a.area + b.area, min(a.low, b.low), max(a.high, b.high)}
}

// A history keeps a value over any length of time in a fixed number of spans,
// which double in width as they run out.
type history struct {
	start, end, width float64
	spans             [4096]span
}

func (h *history) add(from, to, v float64) {
	n := float64(len(h.spans))
	if h.width == 0 || from < h.end { // the first value, or the first after a CLEAR
		*h = history{start: from, width: max((to-from)/n, math.SmallestNonzeroFloat64)}
	}
	for h.end = to; to-h.start > h.width*n; h.width *= 2 {
		half := len(h.spans) / 2
		for i := range half {
			h.spans[i] = h.spans[2*i].merged(h.spans[2*i+1])
		}
		clear(h.spans[half:])
	}
	from, to = from-h.start, to-h.start
	for i := int(from / h.width); i < len(h.spans) && float64(i)*h.width < to; i++ {
		if time := min(to, float64(i+1)*h.width) - max(from, float64(i)*h.width); time > 0 {
			h.spans[i] = h.spans[i].merged(span{time, time * v, v, v})
		}
	}
}

// draw marks the mean of each column with a star, and its range with dots.
func (h *history) draw(w io.Writer, title string) {
	const width, tallest = 64, 11
	var columns [width]span
	var whole span
	for i, part := range h.spans {
		at := min(int((float64(i)+0.5)*h.width/(h.end-h.start)*width), width-1)
		columns[at], whole = columns[at].merged(part), whole.merged(part)
	}
	extent, height := whole.high-whole.low, tallest
	if extent == 0 || extent < tallest && extent == math.Trunc(extent) {
		height = int(extent) + 1 // a count gets a row for each value
	}
	rowOf := func(v float64) int {
		if extent == 0 {
			return 0
		}
		return int(math.Round((v - whole.low) / extent * float64(height-1)))
	}
	fmt.Fprintf(w, "%s: mean %s, least %s, greatest %s\n", title, short(whole.area/whole.time), short(whole.low), short(whole.high))
	for row := height - 1; row >= 0; row-- {
		line := []byte(strings.Repeat(" ", width))
		for i, c := range columns {
			switch {
			case c.time == 0:
			case rowOf(c.area/c.time) == row:
				line[i] = '*'
			case rowOf(c.low) <= row && row <= rowOf(c.high):
				line[i] = '.'
			}
		}
		fmt.Fprintf(w, "%11s |%s\n", short(whole.low+extent*float64(row)/float64(max(height-1, 1))), strings.TrimRight(string(line), " "))
	}
	fmt.Fprintf(w, "%12s+%s\n%13s%-*s%*s\n", "", strings.Repeat("-", width), "", width/2, short(h.start), width/2, short(h.end))
}
