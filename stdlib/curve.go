package stdlib

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// Curve samples a FUNCTION whose argument is a random number. It is immutable.
type Curve struct {
	continuous bool
	xs         []float64
	guide      []int32  // for each of a power of two of slices of [0, 1), the first point not left of it
	columns    []column // GPSS World's alias table
}

// A column is one outcome of the alias table: a point, or the segment that starts there.
type column struct {
	cutoff       int64 // in millionths; draws from here up go to the alias
	alias, point int
	start, span  float64 // the fractions of the segment that lie within [0, 1]
}

// NewCurve prepares a function whose points have the cumulative probabilities xs.
// The end values hold outside the range of xs.
func NewCurve(continuous bool, xs []float64) (*Curve, error) {
	if len(xs) == 0 {
		return nil, errors.New("a function needs at least one point")
	}
	for i, x := range xs {
		if !isFinite(x) {
			return nil, fmt.Errorf("point %d has the cumulative probability %v", i+1, x)
		}
		if i > 0 && x < xs[i-1] {
			return nil, fmt.Errorf("cumulative probabilities must not fall, but point %d has %s after %s",
				i+1, formatNumber(x), formatNumber(xs[i-1]))
		}
	}
	c := &Curve{continuous: continuous, xs: slices.Clone(xs)}
	c.buildGuide()
	c.weighColumns()
	c.pairColumns()
	return c, nil
}

// Pick draws a place on the curve, whose value is y[i] + fraction*(y[i+1]-y[i]).
// The fraction is 0 for a discrete function and at the last point.
func (c *Curve) Pick(s *Stream) (i int, fraction float64) {
	if s.generator == World {
		return c.pickByAlias(s)
	}
	u, xs := s.open(), c.xs
	i = int(c.guide[int(u*float64(len(c.guide)))])
	for i < len(xs) && xs[i] < u {
		i++
	}
	switch {
	case i == len(xs):
		return i - 1, 0
	case i == 0 || !c.continuous:
		return i, 0
	}
	return i - 1, (u - xs[i-1]) / (xs[i] - xs[i-1])
}

func (c *Curve) pickByAlias(s *Stream) (i int, fraction float64) {
	v := s.worldMillionths()
	picked := &c.columns[s.Below(len(c.columns))]
	if v >= picked.cutoff {
		picked = &c.columns[picked.alias]
	}
	if !c.continuous {
		return picked.point, 0
	}
	return picked.point, picked.start + float64(picked.span*s.Uniform())
}

// buildGuide makes several slices to a point, so that most searches take no step.
func (c *Curve) buildGuide() {
	c.guide = make([]int32, max(256, 2<<bits.Len(uint(len(c.xs)))))
	i := 0
	for slice := range c.guide {
		for i < len(c.xs) && c.xs[i] < float64(slice)/float64(len(c.guide)) {
			i++
		}
		c.guide[slice] = int32(i)
	}
}

// weighColumns sets each cutoff to the column's probability, in whole millionths.
func (c *Curve) weighColumns() {
	clamp := func(x float64) float64 { return min(max(x, 0), 1) }
	millionths := func(x float64) int64 { return int64(math.Round(clamp(x) * worldSteps)) }
	last := len(c.xs) - 1
	for i, x := range c.xs {
		from, to := 0.0, 1.0
		switch {
		case c.continuous:
			from = x
			if i < last {
				to = c.xs[i+1]
			}
		case i > 0:
			from = c.xs[i-1]
			fallthrough
		default:
			if i < last {
				to = x
			}
		}
		col := column{cutoff: millionths(to) - millionths(from), alias: i, point: i}
		if c.continuous && i < last && col.cutoff > 0 {
			col.start, col.span = (clamp(from)-from)/(to-from), (clamp(to)-clamp(from))/(to-from)
		}
		c.columns = append(c.columns, col)
	}
	if before := millionths(c.xs[0]); c.continuous && before > 0 {
		c.columns = append(c.columns, column{cutoff: before, alias: last + 1})
	}
}

// pairColumns tops up each light column from a heavy one, in GPSS World's order.
func (c *Curve) pairColumns() {
	var light, heavy []int // stacks, with the lowest index on top
	for i := len(c.columns) - 1; i >= 0; i-- {
		c.columns[i].cutoff *= int64(len(c.columns))
		if c.columns[i].cutoff < worldSteps {
			light = append(light, i)
		} else {
			heavy = append(heavy, i)
		}
	}
	for len(light) > 0 && len(heavy) > 0 {
		taker, giver := &c.columns[light[len(light)-1]], heavy[len(heavy)-1]
		light = light[:len(light)-1]
		taker.alias = giver
		c.columns[giver].cutoff -= worldSteps - taker.cutoff
		if c.columns[giver].cutoff < worldSteps {
			light, heavy = append(light, giver), heavy[:len(heavy)-1]
		}
	}
}
