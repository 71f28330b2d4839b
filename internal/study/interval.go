package study

import (
	"math"
	"strings"
	"sync"

	"gonum.org/v1/gonum/mathext"

	"github.com/ramgps/ramgps/internal/figure"
	"github.com/ramgps/ramgps/internal/result"
)

const (
	tail = 0.025 // on each side of a 95% interval
	z    = 1.959963984540054
)

var studentQuantiles sync.Map

// student returns the multiple of the standard error that gives a 95% interval.
func student(freedom int) float64 {
	df := float64(freedom)
	if freedom > 10_000 { // the next term of the series is below 1e-11
		return z + (z*z*z+z)/(4*df) + ((5*z*z+16)*z*z+3)*z/(96*df*df)
	}
	if known, found := studentQuantiles.Load(freedom); found {
		return known.(float64)
	}
	x := mathext.InvRegIncBeta(0.5, df/2, 1-2*tail)
	quantile := math.Sqrt(df * x / (1 - x))
	studentQuantiles.Store(freedom, quantile)
	return quantile
}

// proportion estimates a chance from k successes in n trials: by Clopper and
// Pearson where either outcome is rare, and by Wilson elsewhere.
func proportion(name string, k, n int) result.Estimate {
	e := result.Bare(name, float64(k)/float64(n))
	if e.N = n; n < 2 {
		return e
	}
	rare, trials := float64(min(k, n-k)), float64(n)
	if rare >= 100 {
		centre, margin := float64(k)+z*z/2, z*math.Sqrt(rare*(trials-rare)/trials+z*z/4)
		e.Low, e.High = (centre-margin)/(trials+z*z), (centre+margin)/(trials+z*z)
		return e
	}
	e.Low, e.High = 0, unseenChance(n)
	if rare > 0 {
		e.Low, e.High = betaQuantile(rare, trials-rare+1, tail), betaQuantile(rare+1, trials-rare, 1-tail)
	}
	if k > n-k {
		e.Low, e.High = 1-e.High, 1-e.Low
	}
	return e
}

func betaQuantile(a, b, p float64) float64 {
	if b > 1e7 { // where the beta function loses digits, its gamma limit has them
		return mathext.GammaIncRegInv(a, p) / (a + b)
	}
	return mathext.InvRegIncBeta(a, b, p)
}

// unseenChance bounds the chance of something that n runs never showed.
func unseenChance(n int) float64 { return -math.Expm1(math.Log(tail) / float64(n)) }

// estimate turns the tally of so many runs into a value and its interval.
func (t Tally) estimate(key Key, runs int) result.Estimate {
	if absent := runs - t.N - t.Undefined; absent > 0 && zeroWhenAbsent(key.Kind) {
		t.merge(Tally{N: absent}, key.Kind)
	}
	e := result.Bare(key.Name, math.NaN())
	if e.N = t.N; key.Kind == figure.Censored && t.Undefined > 0 {
		e.Censored = t.Undefined
		return e
	}
	if t.N == 0 || key.Kind.IsRatio() && t.Per == 0 {
		return e
	}
	if key.Kind == figure.Proportion {
		return proportion(key.Name, int(math.Round(t.Value*float64(t.N))), t.N)
	}
	value, squares := t.Value, t.VV
	if key.Kind.IsRatio() {
		value /= t.Per
		squares = withoutNoise(t.VV-float64(2*value*t.VP)+float64(value*value*t.PP), t.VV) / (t.Per * t.Per)
	}
	e.Value = result.Bare(key.Name, value).Value
	if t.N < 2 || key.Kind == figure.Largest {
		return e
	}
	margin := student(t.N-1) * math.Sqrt(squares/float64(t.N-1)/float64(t.N))
	bounded := key.Kind == figure.Fraction || key.Kind == figure.Share
	switch {
	case margin > 0 || t.PP == 0 && !bounded:
	case bounded && (value == 0 || value == 1): // no run showed the opposite, which does not rule it out
		margin = unseenChance(t.N)
	case !bounded: // a ratio that rests on one event, or on equal ones
		return e
	}
	if e = withMargin(e, margin); bounded {
		e.High = min(e.High, 1)
	}
	if isLength := strings.Contains(key.Name, ".mean_"); bounded || key.Kind == figure.Censored || key.Kind == figure.Ratio && isLength {
		e.Low = max(e.Low, 0)
	}
	return e
}

// withoutNoise is a sum of squares that was found as a difference of terms of the given size.
func withoutNoise(squares, size float64) float64 {
	if squares < 1e-13*size {
		return 0
	}
	return squares
}

func withMargin(e result.Estimate, margin float64) result.Estimate {
	if low, high := e.Value-margin, e.Value+margin; math.Abs(high-low) <= math.MaxFloat64 {
		e.Low, e.High = low, high
	}
	return e
}
