package stdlib

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"
)

const lnSqrt2Pi = 0.918938533204672741780329736406

// Hazard is the cumulative hazard at age t: -ln P(life > t). It keeps its digits
// where that probability is too close to 0 or 1 to be represented.
func (l *Law) Hazard(t float64) float64 {
	t -= l.location
	if t < 0 {
		return 0
	}
	switch l.family {
	case exponential:
		return t * l.b
	case weibull:
		return math.Pow(t/l.b, l.a)
	case gamma:
		return gammaHazard(l.a, t/l.b)
	case lognormal:
		return normalHazard((math.Log(t) - l.a) / l.b)
	case normal:
		return max(normalHazard((t-l.a)/l.b)-normalHazard(-l.a/l.b), 0)
	case uniform:
		t = min(max(t, l.a), l.b)
		return hazardOf((t-l.a)/(l.b-l.a), (l.b-t)/(l.b-l.a))
	case triangular:
		return triangularHazard(l.a, l.b, l.c, t)
	case empirical:
		return empiricalHazard(len(l.observedAfter(t)), len(*l.observed))
	}
	return math.Inf(1)
}

// InverseHazard is the first age at which the cumulative hazard reaches h.
// For h = 0 it is the shortest life that the law allows.
func (l *Law) InverseHazard(h float64) float64 {
	h = max(h, 0)
	var t float64
	switch l.family {
	case fixed:
	case exponential:
		t = h * l.a
	case weibull:
		t = l.b * math.Pow(h, 1/l.a)
	case gamma:
		t = l.b * inverseGammaHazard(l.a, h)
	case lognormal:
		t = math.Exp(l.a + l.b*inverseNormalHazard(h))
	case normal:
		t = max(l.a+l.b*inverseNormalHazard(h+normalHazard(-l.a/l.b)), 0)
	case uniform:
		t = l.a - (l.b-l.a)*math.Expm1(-h)
	case triangular:
		t = triangularQuantile(l.a, l.b, l.c, -math.Expm1(-h), math.Exp(-h))
	case empirical:
		n := len(*l.observed)
		t = (*l.observed)[sort.Search(n-1, func(i int) bool { return empiricalHazard(n-1-i, n) >= h })]
	}
	return l.location + t
}

// hazardOf uses the smaller of two complementary probabilities, which has more digits.
func hazardOf(failed, surviving float64) float64 {
	if failed < surviving {
		return -math.Log1p(-failed)
	}
	return -math.Log(surviving)
}

func empiricalHazard(surviving, all int) float64 {
	return math.Log(float64(all) / float64(surviving))
}

func triangularHazard(low, mode, high, t float64) float64 {
	switch {
	case t <= low:
		return 0
	case t >= high:
		return math.Inf(1)
	case t <= mode:
		return -math.Log1p(-(t - low) / (high - low) * (t - low) / (mode - low))
	}
	return -math.Log((high - t) / (high - low) * (high - t) / (high - mode))
}

func normalHazard(z float64) float64 {
	switch {
	case z < 0:
		return -math.Log1p(-math.Erfc(-z/math.Sqrt2) / 2)
	case z < 37:
		return -math.Log(math.Erfc(z/math.Sqrt2) / 2)
	}
	// Erfc is about to underflow, and the asymptotic series has become exact enough.
	w := 1 / (z * z)
	return z*z/2 + math.Log(z) + lnSqrt2Pi - math.Log1p(-w*(1-3*w*(1-5*w*(1-7*w))))
}

func inverseNormalHazard(h float64) float64 {
	switch {
	case h < math.Ln2:
		return mathext.NormalQuantile(-math.Expm1(-h))
	case h < 700:
		return -mathext.NormalQuantile(math.Exp(-h))
	}
	z := math.Sqrt2 * math.Sqrt(h)
	if h < 1e20 { // beyond, the correction is below the rounding error
		for range 4 {
			z -= (normalHazard(z) - h) / (z + 1/z)
		}
	}
	return z
}

// gammaHazard is the cumulative hazard of a gamma law of scale 1.
func gammaHazard(shape, x float64) float64 {
	if x == 0 || math.IsInf(x, 1) || math.IsNaN(x) {
		return x
	}
	if x < shape+1 {
		if failed := mathext.GammaIncReg(shape, x); failed < 0.999 {
			return -math.Log1p(-failed)
		}
	}
	if surviving := mathext.GammaIncRegComp(shape, x); surviving > 1e-200 || x < shape+1 {
		return -math.Log(surviving)
	}
	logGamma, _ := math.Lgamma(shape)
	return x - shape*math.Log(x) + logGamma + math.Log(gammaTailSlope(shape, x))
}

// gammaTailSlope is x times the hazard rate at x, by Legendre's continued fraction.
// Far in the tail a fixed depth is enough.
func gammaTailSlope(shape, x float64) float64 {
	rest := 0.0
	for k := 24.0; k > 0; k-- {
		rest = k * (k - shape) / (x + 2*k + 1 - shape - rest)
	}
	return x + 1 - shape - rest
}

// inverseGammaHazard is Newton's method on ln H against ln x, a nearly straight line
// at both ends. A step that leaves the known bracket is replaced by bisection.
func inverseGammaHazard(shape, h float64) float64 {
	if h == 0 || math.IsInf(h, 1) || math.IsNaN(h) {
		return h
	}
	logGamma, _ := math.Lgamma(shape)
	logGammaNext, _ := math.Lgamma(shape + 1)
	// P(x) is below x^shape/Gamma(shape+1), and tends to it at 0.
	low := math.Exp((math.Log(-math.Expm1(-h)) + logGammaNext) / shape)
	if low < 1e-17 {
		return low
	}
	high := shape + math.Sqrt(2*shape)*math.Sqrt(h) + h // a sub-gamma tail bound
	// Start from Wilson and Hilferty's approximation.
	root := 1 - 1/(9*shape) + inverseNormalHazard(h)/(3*math.Sqrt(shape))
	x := min(max(shape*root*root*root, low), high)
	for range 100 {
		reached := gammaHazard(shape, x)
		if reached < h {
			low = x
		} else {
			high = x
		}
		slope := math.Exp(shape*math.Log(x) - x - logGamma + reached)
		if reached > 500 && x > shape+1 {
			slope = gammaTailSlope(shape, x)
		}
		miss := math.Log(h / reached)
		next := x * math.Exp(miss*reached/slope)
		if math.Abs(miss) < 1e-9 && isFinite(next) {
			return next
		}
		if !(next > low && next < high) {
			next = math.Sqrt(low) * math.Sqrt(high)
		}
		if math.Abs(next-x) <= 1e-15*x {
			break
		}
		x = next
	}
	return x
}
