package stdlib

import "math"

//go:generate go run ziggurat_gen.go

// A ziggurat covers a decreasing density with layers of equal area. Layer 0 is the
// base, whose overhang stands for the tail; each later layer is narrower. One 64-bit
// draw gives the layer (low 10 bits), a sign (bit 10) and a position (high 53 bits).
// With 256 layers, more draws miss the fast path and Exponential is an eighth slower.
type ziggurat struct {
	inner  [layers]uint16      // positions whose top 16 bits are below this lie under the density
	step   [layers]float64     // the layer's width over 2^53
	height [layers + 1]float64 // the density at the layer's lower edge
}

const (
	layerBits = 10
	layers    = 1 << layerBits
)

// Exponential returns a finite exponential value of mean 1.
func (s *Stream) Exponential() float64 {
	if s.generator != Modern {
		return s.vendorExponential()
	}
	r := s.next()
	layer, position := r%layers, int64(r>>11)
	if uint16(r>>48) < exponentialZiggurat.inner[layer] {
		return float64(position) * exponentialZiggurat.step[layer]
	}
	return s.exponentialOverhang(layer, position)
}

// exponentialOverhang settles the 0.6% of draws that fall outside a layer's inner part.
func (s *Stream) exponentialOverhang(layer uint64, position int64) float64 {
	z := &exponentialZiggurat
	x := float64(position) * z.step[layer]
	if layer == 0 {
		if x < exponentialTail {
			return x
		}
		return exponentialTail + s.Exponential()
	}
	bottom, top := z.height[layer], z.height[layer+1]
	y := bottom + float64(s.Uniform()*(top-bottom))
	// With d the distance to the layer's edge, the density is bottom*e^d. As d < 1,
	// it lies between these two polynomials, which leave little for Exp to decide.
	d := float64(1<<53-position) * z.step[layer]
	if y < bottom*(1+d) || y < bottom*(1+d+float64(d*d)) && y < math.Exp(-x) {
		return x
	}
	return s.Exponential()
}

// Normal returns a normal value of mean 0 and deviation 1.
func (s *Stream) Normal() float64 {
	if s.generator != Modern {
		return s.polarNormal()
	}
	z := &normalZiggurat
	for {
		r := s.next()
		layer, position := r%layers, int64(r>>11)
		x := float64(position) * z.step[layer]
		if uint16(r>>48) >= z.inner[layer] {
			bottom, top := z.height[layer], z.height[layer+1]
			if layer == 0 && x >= normalTail {
				x = s.normalBeyond(normalTail)
			} else if layer > 0 && bottom+float64(s.Uniform()*(top-bottom)) >= math.Exp(-x*x/2) {
				continue
			}
		}
		return math.Float64frombits(math.Float64bits(x) | r>>layerBits<<63)
	}
}

// normalBeyond is Marsaglia's method for the normal tail.
func (s *Stream) normalBeyond(edge float64) float64 {
	for {
		if x := s.Exponential() / edge; 2*s.Exponential() > x*x {
			return edge + x
		}
	}
}
