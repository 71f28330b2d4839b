package stdlib

import "math"

// The vendors' counting methods take time in proportion to their parameter. Past
// these sizes they give way to splitting, whose time is logarithmic.
const (
	vendorPoissonLimit = 700 // exp(-mean) underflows soon after
	vendorTrialLimit   = 100_000
	modernCountLimit   = 24
)

func (s *Stream) countLimit(vendorLimit float64) float64 {
	if s.generator == Modern {
		return modernCountLimit
	}
	return vendorLimit
}

func (s *Stream) between(low, high float64) float64 {
	return low + float64((high-low)*s.Uniform())
}

func (s *Stream) wholeBetween(low, high float64) float64 {
	count := high - low + 1
	if s.generator != Modern || count > math.MaxInt {
		return low + math.Floor(count*s.Uniform())
	}
	return low + float64(s.Below(int(count)))
}

func triangularQuantile(low, mode, high, below, above float64) float64 {
	if below*(high-low) <= mode-low {
		return low + math.Sqrt(below*(high-low)*(mode-low))
	}
	return high - math.Sqrt(above*(high-low)*(high-mode))
}

func (s *Stream) triangular(low, mode, high float64) float64 {
	u := s.Uniform()
	return triangularQuantile(low, mode, high, u, 1-u)
}

func (s *Stream) laplace() float64 {
	u := s.open()
	if u <= 0.5 {
		return math.Log(2 * u)
	}
	return -math.Log(2 * (1 - u))
}

func (s *Stream) odds() float64 {
	u := s.open()
	return u / (1 - u)
}

// positiveExponential is for callers that divide by the value or take its logarithm.
func (s *Stream) positiveExponential() float64 { return max(s.Exponential(), 0x1p-60) }

// weibull has scale 1. Exp and Log take half the time of Pow.
func (s *Stream) weibull(shape float64) float64 {
	e := s.Exponential()
	switch {
	case shape == 1:
		return e
	case shape == 2:
		return math.Sqrt(e)
	case s.generator == Modern:
		return math.Exp(math.Log(e) / shape)
	}
	return math.Pow(e, 1/shape)
}

// inverseGaussian is the method of Michael, Schucany and Haas, with the larger root
// found first because it does not cancel.
func (s *Stream) inverseGaussian(mean, shape float64) float64 {
	z := s.Normal()
	w := z * z * mean / (2 * shape)
	ratio := 1 + w + float64(math.Sqrt(w)*math.Sqrt(w+2))
	if s.Uniform()*(1+1/ratio) <= 1 {
		return mean / ratio
	}
	return mean * ratio
}

// gamma has scale 1.
func (s *Stream) gamma(shape float64) float64 {
	const chengLimit = 1e9 // its acceptance test loses its digits beyond
	switch {
	case shape == 1:
		return s.Exponential()
	case s.generator == Modern && shape < 1:
		return s.marsagliaTsang(shape+1) * math.Exp(-s.Exponential()/shape)
	case s.generator == Modern && shape == 2:
		return s.Exponential() + s.Exponential()
	case s.generator == Modern || shape > chengLimit:
		return s.marsagliaTsang(shape)
	case shape < 1:
		return s.ahrensDieter(shape)
	}
	return s.cheng(shape)
}

func (s *Stream) marsagliaTsang(shape float64) float64 {
	d := shape - 1.0/3
	c := 1 / (3 * math.Sqrt(d))
	for {
		z := s.Normal()
		t := float64(c * z)
		if t <= -1 {
			continue
		}
		// The full test is rearranged to keep its digits when the shape is large.
		u := s.Uniform()
		if u < 1-0.0331*(z*z)*(z*z) || math.Log(u) < d*(3*(math.Log1p(t)-t)+t*t*(1.5-t)) {
			return d * (1 + t) * (1 + t) * (1 + t)
		}
	}
}

// cheng is algorithm GB, for shapes above 1.
func (s *Stream) cheng(shape float64) float64 {
	const ln4, onePlusLnTheta, theta = 2 * math.Ln2, 2.504077396776274, 4.5
	a := 1 / math.Sqrt(float64(2*shape)-1)
	for {
		u1, u2 := s.open(), s.open()
		v := float64(a * math.Log(u1/(1-u1)))
		y := float64(shape * math.Exp(v))
		z := u1 * u1 * u2
		w := shape - ln4 + float64((shape+1/a)*v) - y
		if w+onePlusLnTheta-float64(theta*z) >= 0 || w >= math.Log(z) {
			return y
		}
	}
}

// ahrensDieter is algorithm GS, for shapes below 1.
func (s *Stream) ahrensDieter(shape float64) float64 {
	b := (math.E + shape) / math.E
	for {
		p := float64(b * s.open())
		if p <= 1 {
			if y := math.Pow(p, 1/shape); s.Uniform() <= math.Exp(-y) {
				return y
			}
		} else if y := -math.Log((b - p) / shape); s.Uniform() <= math.Pow(y, shape-1) {
			return y
		}
	}
}

// gammaRatio is the quotient of two gamma values, which may be 0 or infinite.
func (s *Stream) gammaRatio(above, below float64) float64 {
	const underflowShape = 0.05 // smaller shapes can give 0/0, so work in logarithms
	smaller := min(above, below)
	if smaller >= underflowShape {
		return s.gamma(above) / s.gamma(below)
	}
	exponent := float64(s.Exponential()*(smaller/below)) - float64(s.Exponential()*(smaller/above))
	return s.gamma(above+1) / s.gamma(below+1) * math.Exp(exponent/smaller)
}

func (s *Stream) beta(a, b float64) float64 {
	ratio := s.gammaRatio(a, b)
	if math.IsInf(ratio, 1) {
		return 1
	}
	return ratio / (1 + ratio)
}

func (s *Stream) geometric(p float64) float64 {
	if s.generator == Modern || p < 1e-9 {
		return math.Floor(s.Exponential() / -math.Log1p(-p))
	}
	return math.Floor(s.Exponential() / -math.Log(1-p))
}

// binomial halves a large problem by drawing the median of its uniforms.
func (s *Stream) binomial(trials, p float64) float64 {
	successes := 0.0
	for trials > s.countLimit(vendorTrialLimit) {
		rank := math.Ceil(trials / 2)
		if median := s.beta(rank, trials+1-rank); median <= p {
			successes += rank
			trials, p = trials-rank, (p-median)/(1-median)
		} else {
			trials, p = rank-1, p/median
		}
	}
	for range int(trials) {
		if s.Uniform() <= p && p > 0 {
			successes++
		}
	}
	return successes
}

// poisson shortens a long interval by drawing the time of a late event in it.
func (s *Stream) poisson(mean float64) float64 {
	count := 0.0
	for mean > s.countLimit(vendorPoissonLimit) {
		rank := math.Floor(mean * 0.875)
		time := s.gamma(rank)
		if time > mean {
			return count + s.binomial(rank-1, mean/time)
		}
		count, mean = count+rank, mean-time
	}
	if s.generator == Modern {
		for mean -= s.Exponential(); mean > 0; mean -= s.Exponential() {
			count++
		}
		return count
	}
	limit := math.Exp(-mean)
	for product := s.Uniform(); product >= limit; product *= s.Uniform() {
		count++
	}
	return count
}

func (s *Stream) negativeBinomial(successes, p float64) float64 {
	if successes > s.countLimit(vendorTrialLimit) {
		mean := s.gamma(successes) * (1 - p) / p
		if mean > 0x1p106 { // the spread is below the rounding error
			return mean
		}
		return s.poisson(mean)
	}
	failures := 0.0
	for range int(successes) {
		failures += s.geometric(p)
	}
	return failures
}
