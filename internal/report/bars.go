package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/ramgps/ramgps/internal/figure"
	"github.com/ramgps/ramgps/internal/result"
)

// Bars are a histogram as it is drawn: classes of one width, of which the
// first and the last may be open.
type Bars struct {
	Name, Title, Quantity string
	Start, Width          float64 // of the first bar
	Shares                []float64
	OpenBelow, OpenAbove  bool
	upperInclusive        bool
}

// Histograms returns the histograms of a point that hold anything.
func Histograms(p *result.Point) []Bars {
	var all []Bars
	for _, h := range p.Histograms {
		switch {
		case !slices.ContainsFunc(h.Weights, func(w float64) bool { return w > 0 }):
		case h.Scale == figure.Table:
			all = append(all, tableBars(h))
		case h.Scale != figure.Decimal || sum(h.Weights) < 10:
		case h.Name == figure.FirstFailures:
			all = append(all, roundBars(h, "time-to-failure", "Time to first failure, in the "+Count(int(sum(h.Weights)), "run")+" that had one"))
		case h.Name == figure.Outages:
			all = append(all, roundBars(h, "downtime", "Length of an outage"))
		}
	}
	return all
}

func sum(weights []float64) (total float64) {
	for _, w := range weights {
		total += w
	}
	return total
}

// tableBars draws the classes of a table, from the first to the last that is used.
func tableBars(h figure.Histogram) Bars {
	from, to, total := slices.IndexFunc(h.Weights, func(w float64) bool { return w > 0 }), len(h.Weights), sum(h.Weights)
	for h.Weights[to-1] == 0 {
		to--
	}
	b := Bars{
		Name: "table-" + h.Name, Title: "Table " + h.Name, Quantity: h.Name, Start: h.First + float64(from-1)*h.Width, Width: h.Width,
		OpenBelow: from == 0, OpenAbove: to == len(h.Weights), upperInclusive: true,
	}
	const most = 100
	joined := (to - from + most - 1) / most
	for weights := range slices.Chunk(h.Weights[from:to], joined) {
		b.Shares = append(b.Shares, sum(weights)/total)
	}
	b.Width *= float64(joined)
	return b
}

// roundBars joins decimal classes into at most 20 of a round width, with the
// longest hundredth in an open one.
func roundBars(h figure.Histogram, name, title string) Bars {
	total, below, last := sum(h.Weights), 0.0, 0
	for below += h.Weights[0]; below < 0.99*total; below += h.Weights[last] {
		last++
	}
	end := figure.DecimalStart(h.Offset + last + 1)
	b := Bars{Name: name, Title: title, Quantity: "Time", Width: math.Pow10(int(math.Floor(math.Log10(figure.DecimalStart(h.Offset+last)*1.001))) - 1)}
	for _, step := range []float64{2, 2.5} {
		if end/b.Width > 20.5 {
			b.Width *= step
		}
	}
	b.Shares = make([]float64, int(math.Ceil(end/b.Width-1e-6))+1)
	for i, weight := range h.Weights {
		b.Shares[int(min(figure.DecimalStart(h.Offset+i)/b.Width+1e-6, float64(len(b.Shares)-1)))] += weight / total
	}
	if b.OpenAbove = b.Shares[len(b.Shares)-1] > 0; !b.OpenAbove {
		b.Shares = b.Shares[:len(b.Shares)-1]
	}
	empty := slices.IndexFunc(b.Shares, func(share float64) bool { return share > 0 })
	b.Start, b.Shares = float64(empty)*b.Width, b.Shares[empty:]
	return b
}

func (b Bars) label(i int) string {
	low, high := Number(b.Start+float64(i)*b.Width), Number(b.Start+float64(i+1)*b.Width)
	below, above := i == 0 && b.OpenBelow, i == len(b.Shares)-1 && b.OpenAbove
	switch {
	case below && above:
		return "all"
	case below:
		return "up to " + high
	case above && b.upperInclusive:
		return "over " + low
	case above:
		return low + " or more"
	}
	return low + " to " + high
}

// Write draws the bars in text.
func (b Bars) Write(w io.Writer) {
	const longest = 40
	t := Table{Title: b.Title, Columns: []Column{right("Class"), right("Share"), left("")}}
	tallest := slices.Max(b.Shares)
	for i, share := range b.Shares {
		t.add(b.label(i), fmt.Sprintf("%.1f%%", 100*share), strings.Repeat("#", int(math.Round(longest*share/tallest))))
	}
	t.write(w)
}
