package stdlib

import (
	"math"
	"slices"
	"testing"
)

// The expected values were computed by a separate program from rules fitted to
// published reports. The first four fractions of stream 1 appear in real output.

func TestWorldStatesAndBytes(t *testing.T) {
	s := newStream(World, 1)
	states := draws(5, func() uint64 { s.Below(1 << 24); return s.s0 })
	if want := []uint64{397204094, 2083249653, 858616159, 557054349, 1979126465}; !slices.Equal(states, want) {
		t.Errorf("states = %v, want %v", states, want)
	}
	bytes := draws(12, newStream(World, 1).worldByte)
	if want := []uint64{126, 218, 172, 245, 221, 43, 95, 113, 45, 141, 249, 51}; !slices.Equal(bytes, want) {
		t.Errorf("bytes = %v, want %v", bytes, want)
	}
}

func TestWorldBelow(t *testing.T) {
	const million = 1_000_000
	for _, c := range []struct {
		stream       uint64
		bounds, want []int
	}{
		{1, []int{million}, []int{842366, 777717, 880991, 260493, 463553, 83898, 22383, 948592, 344245, 929906, 788055, 622868}},
		{2, []int{million}, []int{636156, 506859, 713406, 520986, 927107}},
		{20, []int{million}, []int{70107, 874295, 842611, 882470, 629403}},
		{553, []int{million}, []int{260756, 161877, 648980, 397860, 492774}},
		{1, []int{1000}, []int{638, 428, 989, 351, 301, 705, 759, 327, 879, 128}},
		{1, []int{1, million}, []int{0, 842366, 0, 777717}},
		{1, []int{million, million, million, 1000, million, million, 6, 2, million},
			[]int{842366, 777717, 880991, 397, 180531, 506615, 1, 1, 32855}},
	} {
		s, twin := newStream(World, c.stream), newStream(World, c.stream)
		for i, want := range c.want {
			n := c.bounds[i%len(c.bounds)]
			if got := s.Below(n); got != want {
				t.Errorf("stream %d, draw %d: Below(%d) = %d, want %d", c.stream, i, n, got, want)
			}
			if n != million {
				twin.Below(n)
			} else if got := twin.Uniform(); got != float64(want)/million {
				t.Errorf("stream %d, draw %d: Uniform = %v, want %d millionths", c.stream, i, got, want)
			}
		}
	}
}

func TestWorldTenThousandDraws(t *testing.T) {
	s := newStream(World, 1)
	var last, sum int64
	for range 10000 {
		last = s.worldMillionths()
		sum += last
	}
	if last != 414497 || sum != 5002027111 {
		t.Errorf("last = %d, sum = %d", last, sum)
	}
}

func TestWorldDistributionDigits(t *testing.T) {
	for _, c := range []struct {
		name string
		args Args
		want []float64
	}{
		{"EXPONENTIAL", Args{0, 1}, []float64{0.171541, 0.251393, 0.126708, 1.345179, 0.768835}},
		{"NORMAL", Args{0, 1}, []float64{0.551176, 0.447097, 0.549493, -0.345434, -0.074011}},
		{"GAMMA", Args{0, 2, 2}, []float64{12.705844, 3.676547, 2.757241, 8.537724, 6.263421}},
		{"POISSON", Args{3}, []float64{5, 0, 6, 5, 3}},
		{"BINOMIAL", Args{6, 0.5}, []float64{3, 2, 3, 3, 3}},
		{"GEOMETRIC", Args{0.2}, []float64{0, 1, 0, 6, 3}},
		{"UNIFORM", Args{1, 9}, []float64{7.738928, 7.221736}},
	} {
		s := newStream(World, 1)
		for i, want := range c.want {
			if got := LookupDistribution(c.name).Sample(s, c.args); math.Abs(got-want) > 0.51e-6 {
				t.Errorf("%s, draw %d = %.7f, want %v", c.name, i, got, want)
			}
		}
	}
}

func TestWorldChanceCountsThousandths(t *testing.T) {
	for s, i := newStream(World, 1), 0; i < 20000; i++ {
		ahead := *s
		k := float64(ahead.Below(1000))
		for _, p := range []float64{k / 1000, k * 0.001, 1 - (1000-k)/1000} {
			if twin := *s; twin.Chance(p) {
				t.Fatalf("draw %v is below p = %v", k, p)
			}
		}
		if !s.Chance((k + 1) / 1000) {
			t.Fatalf("draw %v is not below p = %v", k, (k+1)/1000)
		}
	}
}

func TestWorldExponentialOfZeroIsFiniteAndTakesOneDraw(t *testing.T) {
	s := newStream(World, 1)
	for ahead := *s; ahead.Uniform() != 0; {
		*s = ahead
	}
	twin := *s
	twin.Uniform()
	checkClose(t, "Exponential", s.Exponential(), math.Log(2e6), 1e-15)
	if *s != twin {
		t.Error("the stream is out of step")
	}
}

func TestWorldReseed(t *testing.T) {
	s := newStream(World, 7)
	s.Normal()
	s.Below(6)
	s.Reseed(1)
	checkClose(t, "the first normal of seed 1", s.Normal(), 0.551176, 1e-6)
	for _, stuck := range []int64{0, lehmerModulus} {
		if s.Reseed(stuck); s.Uniform() == s.Uniform() {
			t.Errorf("seed %d gives a constant stream", stuck)
		}
	}
}

func TestGPSSHPositions(t *testing.T) {
	s := newStream(GPSSH, 1)
	for _, x := range []float64{580455086, 1072354501, 1588645796} {
		checkClose(t, "Uniform", s.Uniform(), x/2147483647, 0)
	}
	draws(100_000-3, s.Uniform)
	checkClose(t, "the start of stream 2", newStream(GPSSH, 2).Uniform(), s.Uniform(), 0)
	s.Reseed(100_001)
	checkClose(t, "the draw after position 100001", s.Uniform(), 0.499353978, 1e-9)
}
