package stdlib

import (
	"fmt"
	"testing"
)

func BenchmarkStream(b *testing.B) {
	for _, g := range []Generator{Modern, World} {
		s := newStream(g, 1)
		b.Run(g.String()+"/Init", func(b *testing.B) {
			for i := range b.N {
				s.Init(g, 1, uint64(i), 1)
			}
		})
		b.Run(g.String()+"/Uniform", func(b *testing.B) {
			for range b.N {
				s.Uniform()
			}
		})
		b.Run(g.String()+"/Exponential", func(b *testing.B) {
			for range b.N {
				s.Exponential()
			}
		})
		b.Run(g.String()+"/Normal", func(b *testing.B) {
			for range b.N {
				s.Normal()
			}
		})
	}
}

func BenchmarkCurve(b *testing.B) {
	for _, points := range []int{10, 10_000, 100_000} {
		xs := make([]float64, points)
		for i := range xs {
			xs[i] = float64(i) / float64(points-1)
		}
		c, s := mustCurve(b, true, xs...), newStream(Modern, 1)
		b.Run(fmt.Sprint(points), func(b *testing.B) {
			for b.Loop() {
				c.Pick(s)
			}
		})
	}
}

func BenchmarkLaw(b *testing.B) {
	s := newStream(Modern, 1)
	for _, c := range lawCases {
		law := mustLaw(b, c.spec)
		b.Run(c.spec+"/Sample", func(b *testing.B) {
			for b.Loop() {
				law.Sample(s)
			}
		})
		b.Run(c.spec+"/SampleAfter", func(b *testing.B) {
			for b.Loop() {
				law.SampleAfter(s, 5)
			}
		})
	}
}
