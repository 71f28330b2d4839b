// Package stdlib is the library that models call: random streams, distributions,
// lifetime laws, math and string procedures, and analysis of variance.
//
// In the vendors' methods, a product that feeds a sum is wrapped in float64(). That stops
// the compiler from fusing the two, which would change the last digit on some processors.
package stdlib

import (
	"fmt"
	"math/bits"
	"strings"
)

// Generator names a family of random streams.
type Generator uint8

// The generators. The vendors' two exist to repeat old runs.
const (
	Modern Generator = iota // xoshiro256++
	World                   // GPSS World's
	GPSSH                   // GPSS/H's
)

var generatorNames = [...]string{Modern: "modern", World: "world", GPSSH: "gpssh"}

func (g Generator) String() string {
	if int(g) < len(generatorNames) {
		return generatorNames[g]
	}
	return fmt.Sprintf("generator(%d)", uint8(g))
}

// ParseGenerator finds a generator by its name, in any case.
func ParseGenerator(name string) (Generator, bool) {
	for g, known := range generatorNames {
		if strings.EqualFold(name, known) {
			return Generator(g), true
		}
	}
	return Modern, false
}

// Stream is one sequence of random numbers. It must be given to Init before use.
// A copy continues with the same numbers as the original.
type Stream struct {
	s0, s1, s2, s3 uint64 // Modern: the state. Vendors: s0 is the Lehmer state, s1 World's unread bytes.

	origin    uint64  // digest of the arguments of Init, for Reseed
	spare     float64 // second result of the polar method
	generator Generator
	unread    uint8 // bytes in s1
	hasSpare  bool
	original  bool // follows the vendor's own seeding
}

// Init starts stream number of a replication. With seed 0 and replication 0 a
// vendor's generator gives that vendor's own stream.
func (s *Stream) Init(g Generator, seed, replication, number uint64) {
	s.generator = g
	s.original = seed == 0 && replication == 0
	s.derive(seed, replication, number, 0)
	s.origin = s.s3
	if g == GPSSH {
		number = number % (lehmerModulus - 1) * gpsshSpacing
	}
	if g != Modern {
		s.startVendor(number)
	}
}

// Reseed is the RMULT command. The value is GPSS World's state or GPSS/H's position.
// Under Modern, or with a seed or replication other than 0, it is mixed with the
// arguments of Init, so that replications still differ.
func (s *Stream) Reseed(value int64) {
	s.derive(s.origin, 0, uint64(value), 1)
	if s.generator != Modern {
		s.startVendor(uint64(value))
	}
}

// derive maps its arguments one to one onto states, each word depending on all four.
// The middle step is linear with determinant 5, hence invertible modulo 2^64.
func (s *Stream) derive(a, b, c, d uint64) {
	a = scramble(a + 0x9e3779b97f4a7c15)
	b = scramble(b + 0x3c6ef372fe94f82a)
	c = scramble(c + 0xdaa66d2c7ddf743f)
	d = scramble(d + 0x78dde6e5fd29f054)
	sum := a + b + c + d
	s.s0, s.s1, s.s2, s.s3 = scramble(a+sum), scramble(b+sum), scramble(c+sum), scramble(d+sum)
}

// scramble is the output permutation of SplitMix64.
func scramble(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// next is one step of xoshiro256++, written to stay within the inliner's budget.
func (s *Stream) next() uint64 {
	a, b := s.s0, s.s1
	c, d := s.s2^a, s.s3^b
	r := bits.RotateLeft64(a+s.s3, 23) + a
	s.s0, s.s1, s.s2, s.s3 = a^d, b^c, c^b<<17, bits.RotateLeft64(d, 45)
	return r
}

// Uniform returns a number in [0, 1): of 53 bits under Modern, six digits under World.
func (s *Stream) Uniform() float64 {
	if s.generator != Modern {
		return s.vendorUniform()
	}
	return float64(int64(s.next()>>11)) * 0x1p-53
}

// open is Uniform with 0 moved up by half a step, so that its logarithm is finite.
func (s *Stream) open() float64 {
	if u := s.Uniform(); u > 0 {
		return u
	}
	if s.generator == World {
		return 0.5 / worldSteps
	}
	return 0x1p-54
}

// Below returns an integer in 0..n-1. For n below 2 it returns 0 and draws nothing.
func (s *Stream) Below(n int) int {
	if n < 2 {
		return 0
	}
	switch s.generator {
	case World:
		return int(s.worldBelow(uint64(n)))
	case GPSSH:
		return int(s.vendorUniform() * float64(n))
	}
	// Lemire's method: the division is needed only near a boundary.
	bound := uint64(n)
	for {
		high, low := bits.Mul64(s.next(), bound)
		if low >= bound || low >= -bound%bound {
			return int(high)
		}
	}
}

// Chance is true with probability p. It is the draw of a statistical TRANSFER,
// which GPSS World makes in thousandths.
func (s *Stream) Chance(p float64) bool {
	if s.generator == World {
		const roundingSlack = 1e-9 // 1000*p may land just above the whole number meant
		return float64(s.worldBelow(1000))+roundingSlack < 1000*p
	}
	return s.Uniform() < p
}
