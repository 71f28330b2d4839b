package stdlib

import (
	"math"
	"slices"
	"strings"
	"testing"
)

var allGenerators = []Generator{Modern, World, GPSSH}

func newStream(g Generator, number uint64) *Stream {
	s := new(Stream)
	s.Init(g, 0, 0, number)
	return s
}

func draws[T int | uint64 | float64](n int, draw func() T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = draw()
	}
	return values
}

func checkClose(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= relative*math.Abs(want) && isFinite(want)) {
		t.Errorf("%s = %.16g, want %.16g", what, got, want)
	}
}

func checkError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("error = %v, want one with %q", err, want)
	}
}

// checkCount allows 4.5 standard errors.
func checkCount(t *testing.T, what string, got, trials int, p float64) {
	t.Helper()
	want := float64(trials) * p
	if math.Abs(float64(got)-want) > 4.5*math.Sqrt(want*(1-p)) {
		t.Errorf("%s: %d of %d, want about %.1f", what, got, trials, want)
	}
}

// checkFit is the Kolmogorov-Smirnov test at a level of 1e-5. It compares at the top of
// each step of the sample, so that it also serves discrete laws.
func checkFit(t *testing.T, what string, sample []float64, cdf func(float64) float64) {
	t.Helper()
	slices.Sort(sample)
	n := float64(len(sample))
	for i, x := range sample {
		if i+1 < len(sample) && sample[i+1] == x {
			continue
		}
		if share := float64(i+1) / n; !(math.Abs(share-cdf(x)) < 2.47/math.Sqrt(n)) {
			t.Errorf("%s: %.4f of the sample is at most %g, want %.4f", what, share, x, cdf(x))
			return
		}
	}
}
