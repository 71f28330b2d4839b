package stdlib

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestZigguratTables(t *testing.T) {
	for _, c := range []struct {
		z              *ziggurat
		density        func(float64) float64
		tail, tailArea float64
	}{
		{&exponentialZiggurat, func(x float64) float64 { return math.Exp(-x) }, exponentialTail, math.Exp(-exponentialTail)},
		{&normalZiggurat, func(x float64) float64 { return math.Exp(-x * x / 2) }, normalTail, phi(-normalTail) / distuv.UnitNormal.Prob(0)},
	} {
		area := c.tail*c.density(c.tail) + c.tailArea
		for layer, step := range c.z.step {
			width, bottom, top := step*0x1p53, c.z.height[layer], c.z.height[layer+1]
			checkClose(t, fmt.Sprint("area of layer ", layer), width*(top-bottom), area, 1e-10)
			if layer > 0 {
				checkClose(t, fmt.Sprint("corner of layer ", layer), bottom, c.density(width), 1e-14)
			}
			if c.density(width*float64(c.z.inner[layer])*0x1p-16) < top {
				t.Errorf("the inner part of layer %d is not under the density", layer)
			}
		}
	}
}

// The bins reach into the tails, which are drawn by other methods.
func TestZigguratHistograms(t *testing.T) {
	const n, perUnit = 20_000_000, 16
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

// Overhangs are too thin a share of the draws for a histogram to show a fault in them.
func TestExponentialOverhangKeepsWhatIsUnderTheDensity(t *testing.T) {
	s, z := newStream(Modern, 1), &exponentialZiggurat
	for i := range 100_000 {
		layer := uint64(1 + i%(layers-1))
		position := int64(s.between(float64(z.inner[layer])*0x1p37, 0x1p53))
		x, twin := float64(position)*z.step[layer], *s
		under := twin.between(z.height[layer], z.height[layer+1]) < math.Exp(-x)
		if kept := s.exponentialOverhang(layer, position) == x; kept != under {
			t.Fatalf("layer %d, x = %v: kept is %v", layer, x, kept)
		}
	}
}
