package stdlib

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestGeneratorNames(t *testing.T) {
	for _, g := range allGenerators {
		if got, ok := ParseGenerator(strings.ToUpper(g.String())); !ok || got != g {
			t.Errorf("%v parses as %v, %v", g, got, ok)
		}
	}
	if _, ok := ParseGenerator("mersenne"); ok {
		t.Error("an unknown name parses")
	}
}

func TestXoshiroReferenceOutput(t *testing.T) {
	s := Stream{s0: 1, s1: 2, s2: 3, s3: 4}
	want := []uint64{41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205}
	if got := draws(len(want), s.next); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Studies use the first few draws of many neighbouring streams, so those must look
// like one independent sample.
func TestNeighbouringStreamsAreIndependent(t *testing.T) {
	const n = 20000
	starts := map[string]func(s *Stream, g Generator, i uint64){
		"seed":                    func(s *Stream, g Generator, i uint64) { s.Init(g, i, 0, 1) },
		"replication":             func(s *Stream, g Generator, i uint64) { s.Init(g, 0, i, 1) },
		"number":                  func(s *Stream, g Generator, i uint64) { s.Init(g, 1, 0, i) },
		"grid":                    func(s *Stream, g Generator, i uint64) { s.Init(g, 1+i%30, i/30%30, i/900) },
		"RMULT":                   func(s *Stream, g Generator, i uint64) { s.Init(g, 1, 0, 1); s.Reseed(int64(i)) },
		"replication, same RMULT": func(s *Stream, g Generator, i uint64) { s.Init(g, 0, i, 1); s.Reseed(7) },
		"number, same RMULT":      func(s *Stream, g Generator, i uint64) { s.Init(g, 1, 0, i); s.Reseed(7) },
	}
	for _, g := range allGenerators {
		for name, start := range starts {
			var s Stream
			first, second := make([]float64, n), make([]float64, n)
			for i := range first {
				start(&s, g, uint64(i))
				first[i], second[i] = s.Uniform(), s.Uniform()
			}
			for _, other := range [][]float64{first[1:], second[1:], second[:n-1]} {
				if r := stat.Correlation(first[:n-1], other, nil); !(math.Abs(r) < 4.5/math.Sqrt(n)) {
					t.Errorf("%v by %s: correlation %v", g, name, r)
				}
			}
			checkFit(t, fmt.Sprint(g, " by ", name), first, distuv.UnitUniform.CDF)
		}
	}
}

func TestStartsDoNotDependOnEarlierUse(t *testing.T) {
	for _, g := range allGenerators {
		used, fresh := newStream(g, 9), newStream(g, 1)
		used.Normal()
		used.Below(5)
		used.Init(g, 0, 0, 1)
		if !slices.Equal(draws(3, used.Normal), draws(3, fresh.Normal)) {
			t.Errorf("%v: Init keeps some state", g)
		}
		used.Normal()
		used.Reseed(3)
		used.Reseed(5)
		fresh.Reseed(5)
		if !slices.Equal(draws(3, used.Normal), draws(3, fresh.Normal)) {
			t.Errorf("%v: Reseed keeps some state", g)
		}
	}
}

func TestBelowAndChance(t *testing.T) {
	const n = 30000
	for _, g := range allGenerators {
		s := newStream(g, 1)
		for _, bound := range []int{3, 300, 3 << 20, 3 << 61} {
			inFirstThird := 0
			for range n {
				k := s.Below(bound)
				if k < 0 || k >= bound {
					t.Fatalf("%v: Below(%d) = %d", g, bound, k)
				}
				if k < bound/3 {
					inFirstThird++
				}
			}
			checkCount(t, fmt.Sprint(g, " below ", bound), inFirstThird, n, 1.0/3)
		}
		for _, p := range []float64{0, 0.07, 1} {
			taken := 0
			for range n {
				if s.Chance(p) {
					taken++
				}
			}
			checkCount(t, fmt.Sprint(g, " chance ", p), taken, n, p)
		}
	}
}
