package stdlib

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestZigguratLayersHaveEqualAreas(t *testing.T) {
	// The areas are Marsaglia and Tsang's.
	for z, area := range map[*ziggurat]float64{&exponentialZiggurat: 3.949659822581572e-3, &normalZiggurat: 4.92867323399e-3} {
		for layer, step := range z.step {
			checkClose(t, fmt.Sprint("area of layer ", layer), step*0x1p53*(z.height[layer+1]-z.height[layer]), area, 1e-10)
		}
	}
}

// Bins much narrower than the layers show a fault in the overhangs, and they reach
// well into the tails.
func TestZigguratHistograms(t *testing.T) {
	const n, perUnit = 10_000_000, 16
	s := newStream(Modern, 1)
	for _, c := range []struct {
		name      string
		draw      func() float64
		cdf       func(float64) float64
		low, high float64
	}{
		{"exponential", s.Exponential, distuv.Exponential{Rate: 1}.CDF, 0, 11},
		{"normal", s.Normal, distuv.UnitNormal.CDF, -4.25, 4.25},
	} {
		counts := make([]int, int((c.high-c.low)*perUnit))
		outside := 0
		for range n {
			if x := c.draw(); x >= c.low && x < c.high {
				counts[int((x-c.low)*perUnit)]++
			} else {
				outside++
			}
		}
		checkCount(t, c.name+", far tail", outside, n, 1-c.cdf(c.high)+c.cdf(c.low))
		chiSquared := 0.0
		for bin, count := range counts {
			from := c.low + float64(bin)/perUnit
			want := n * (c.cdf(from+1.0/perUnit) - c.cdf(from))
			chiSquared += math.Pow(float64(count)-want, 2) / want
		}
		if p := (distuv.ChiSquared{K: float64(len(counts))}).Survival(chiSquared); p < 1e-4 {
			t.Errorf("%s: chi-squared is %.0f over %d bins", c.name, chiSquared, len(counts))
		}
	}
}

func TestNormalTailShape(t *testing.T) {
	s := newStream(Modern, 1)
	checkFit(t, "tail", draws(100_000, func() float64 { return s.normalBeyond(normalTail) }), func(x float64) float64 {
		return 1 - distuv.UnitNormal.Survival(x)/distuv.UnitNormal.Survival(normalTail)
	})
}
