package report

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/ramgps/ramgps/internal/result"
)

// Watched draws each watched expression of the point's first run in text.
func Watched(w io.Writer, p *result.Point) {
	for _, s := range p.Recording.Watched {
		var h History
		for i, from := range s.Times {
			to := p.Recording.End
			if i+1 < len(s.Times) {
				to = s.Times[i+1]
			}
			h.Add(from, to, s.Values[i])
		}
		if title := Printable(s.Expression); !h.Empty() {
			if fmt.Fprintln(w); p.Runs > 1 {
				title += " in the first run"
			}
			if s.Thinned {
				title += ", averaged over short stretches"
			}
			h.Draw(w, title)
		}
	}
}

func short(v float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 5, 64), 64)
	return Number(rounded)
}

// Empty reports whether no time has been added.
func (h *History) Empty() bool { return h.width == 0 }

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

// A History keeps a value over any length of time in a fixed number of spans,
// which double in width as they run out.
type History struct {
	start, end, width float64
	spans             [4096]span
}

// Add records that the value was v over a stretch of time.
func (h *History) Add(from, to, v float64) {
	n := float64(len(h.spans))
	if h.width == 0 || from < h.end { // the first value, or the first after a CLEAR
		*h = History{start: from, width: max((to-from)/n, math.SmallestNonzeroFloat64)}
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

// Draw marks the mean of each column with a star, and its range with dots.
func (h *History) Draw(w io.Writer, title string) {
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
