package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ramgps/ramgps/internal/figure"
)

// batches cuts one run into stretches of about equal time, without knowing its
// length and without touching its statistics. It notes the running totals at even
// steps, and doubles the step whenever it has too many notes.
type batches struct {
	runner      *runner
	count       int
	start, step float64
	marks       [][]figure.Figure // the figures after 1, 2, ... steps
	closed      [][]figure.Figure // those at the ends of the batches, as at the last report
}

// marksPerBatch keeps the lengths of the batches within an eighth of each other.
const marksPerBatch = 16

func (b *batches) begin() {
	b.start, b.marks = b.runner.machine.Clock(), nil
	b.step = max(b.start*0x1p-30, 0x1p-30)
	b.await()
}

func (b *batches) await() {
	b.runner.machine.CallAt(b.start+float64(len(b.marks)+1)*b.step, func() {
		if b.marks = append(b.marks, b.runner.appendFigures(nil)); len(b.marks) == marksPerBatch*b.count {
			for i := range len(b.marks) / 2 {
				b.marks[i] = b.marks[2*i+1]
			}
			b.marks, b.step = b.marks[:len(b.marks)/2], 2*b.step
		}
		b.await()
	})
}

func (b *batches) close(final []figure.Figure) {
	if b.closed = nil; len(b.marks) < b.count {
		return
	}
	for i := 1; i < b.count; i++ {
		b.closed = append(b.closed, b.marks[(i*(len(b.marks)+1))/b.count-1])
	}
	b.closed = append(b.closed, final)
}

// totals returns the sums of which a figure is the quotient.
func totals(f figure.Figure) (value, per float64) {
	switch {
	case f.Per == 0 && !f.Kind.IsRatio():
		return 0, 0
	case f.Kind.IsRatio():
		return f.Value, f.Per
	}
	return f.Value * f.Per, f.Per
}

// enter replaces the chunk's tally of each mean by the tally of its batches.
func (b *batches) enter(c *Chunk) {
	series := make([][]figure.Figure, len(c.Keys))
	for i, figures := range b.closed {
		for guess, f := range figures {
			if at := c.find(f.Name, guess); at >= 0 {
				if series[at] == nil {
					series[at] = make([]figure.Figure, len(b.closed))
				}
				series[at][i].Value, series[at][i].Per = totals(f)
			}
		}
	}
	var correlated []string
	c.Keys = slices.Clone(c.Keys)
	for at, sums := range series {
		if sums == nil || sums[len(sums)-1].Per == 0 || math.IsNaN(sums[len(sums)-1].Value) {
			continue
		}
		key, whole := &c.Keys[at], sums[len(sums)-1]
		if isBounded(key.Kind) {
			key.Kind = figure.Share
		} else {
			key.Kind = figure.Ratio
		}
		c.Tallies[at] = Tally{}
		residuals, before := make([]float64, len(sums)), figure.Figure{}
		for i, sum := range sums {
			batch := figure.Figure{Value: sum.Value - before.Value, Per: sum.Per - before.Per, Kind: key.Kind}
			c.Tallies[at].add(&batch)
			residuals[i], before = batch.Value-batch.Per*whole.Value/whole.Per, sum
		}
		if neighboursAgree(residuals, math.Abs(whole.Value)) {
			correlated = append(correlated, key.Name)
		}
	}
	if correlated != nil {
		c.Notes = append(c.Notes, fmt.Sprintf("Neighbouring batches are correlated for %s, so those intervals are too narrow: "+
			"use a longer run, a longer warm-up or fewer batches.", strings.Join(correlated[:min(len(correlated), 4)], ", ")))
	}
}

// neighboursAgree is von Neumann's test of serial correlation, at the level of 1%.
func neighboursAgree(residuals []float64, size float64) bool {
	squares, steps, n := 0.0, 0.0, float64(len(residuals))
	for i, r := range residuals {
		if squares += r * r; i > 0 {
			steps += (r - residuals[i-1]) * (r - residuals[i-1])
		}
	}
	const z99 = 2.326
	return n > 3 && math.Sqrt(squares) > 1e-9*size && 1-steps/(2*squares) > z99*math.Sqrt((n-2)/(n*n-1))
}
