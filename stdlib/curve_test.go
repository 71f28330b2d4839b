package stdlib

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func mustCurve(tb testing.TB, continuous bool, xs ...float64) *Curve {
	tb.Helper()
	c, err := NewCurve(continuous, xs)
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

func TestWorldAliasTables(t *testing.T) {
	for _, c := range []struct {
		xs      []float64
		cutoffs []int64
		aliases []int
	}{
		{[]float64{0, .1, .2, .5, .8, .999}, []int64{600000, 600000, 6000, 806000, 1000000, 6000}, []int{2, 2, 3, 4, 4, 2}},
		{[]float64{0, .2, .4, .5, .6, .7, .8, .9, .95, .99, .999, 1},
			[]int64{588000, 0, 200000, 400000, 600000, 800000, 1000000, 600000, 480000, 108000, 12000, 0},
			[]int{1, 2, 3, 4, 5, 6, 6, 0, 0, 0, 1, 1}},
	} {
		var cutoffs []int64
		var aliases []int
		for _, col := range mustCurve(t, true, c.xs...).columns {
			cutoffs, aliases = append(cutoffs, col.cutoff), append(aliases, col.alias)
		}
		if !slices.Equal(cutoffs, c.cutoffs) || !slices.Equal(aliases, c.aliases) {
			t.Errorf("%v: cutoffs %v, aliases %v", c.xs, cutoffs, aliases)
		}
	}
}

func TestVendorPicks(t *testing.T) {
	// Stream 1 gives v = 842366, then the byte 245: column 5, whose cutoff of 6000
	// sends v to column 2. The bytes 221 43 95 then make 994269.
	i, fraction := mustCurve(t, true, 0, .1, .2, .5, .8, .999).Pick(newStream(World, 1))
	if i != 2 || fraction != 0.994269 {
		t.Errorf("World picks %d, %v", i, fraction)
	}
	// Stream 1 gives 0.270, 0.499 and 0.740.
	s, c := newStream(GPSSH, 1), mustCurve(t, false, .25, .5, .73, 1)
	if got := draws(3, func() int { i, _ := c.Pick(s); return i }); !slices.Equal(got, []int{1, 1, 3}) {
		t.Errorf("GPSS/H picks %v", got)
	}
}

// With y = 0, 1, 2, ... the distribution function of the value is x as a function of y.
func TestCurvesFitTheirPoints(t *testing.T) {
	many := make([]float64, 1000)
	for i := range many {
		many[i] = math.Pow(float64(i)/999, 3)
	}
	for _, xs := range [][]float64{{0, .1, .6, 1}, {.2, .5, .8}, {0, .3, .3, 1}, {-1, .5, 3, 4}, {.4}, many} {
		for _, continuous := range []bool{false, true} {
			for _, g := range allGenerators {
				c, s := mustCurve(t, continuous, xs...), newStream(g, 1)
				sample := draws(20000, func() float64 {
					i, fraction := c.Pick(s)
					if fraction != 0 && (!continuous || i == len(xs)-1) {
						t.Fatalf("%v: point %d has fraction %v", g, i, fraction)
					}
					return float64(i) + fraction
				})
				checkFit(t, fmt.Sprint(g, continuous, xs[:min(len(xs), 4)]), sample, func(y float64) float64 {
					i := int(y)
					if i == len(xs)-1 {
						return 1
					}
					return min(xs[i]+(y-float64(i))*(xs[i+1]-xs[i]), 1)
				})
			}
		}
	}
}

func TestCurveErrors(t *testing.T) {
	for want, xs := range map[string][]float64{
		"at least one point":        nil,
		"point 3 has 0.4 after 0.5": {0, .5, .4},
		"point 2 has the":           {0, math.NaN()},
	} {
		_, err := NewCurve(true, xs)
		checkError(t, err, want)
	}
}
