package markov

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A question asks about a chain at some times, and over a stretch of time.
type question struct {
	down     []bool    // the states to add up; nil for none
	times    []float64 // to report on
	step     float64   // the times of a curve are its first multiples, and are among times
	from, to float64   // the stretch; to is the last of all times
}

// A moment is the chances of being in a state of the chain that is not down, in one that is, and of having leaked.
type moment struct{ up, down, leaked float64 }

func (a *moment) add(b moment, weight float64) {
	a.up, a.down, a.leaked = a.up+weight*b.up, a.down+weight*b.down, a.leaked+weight*b.leaked
}

func (q question) moment(p []float64, scale, leaked float64) moment {
	m := moment{leaked: leaked}
	for i, v := range p {
		if q.down != nil && q.down[i] {
			m.down += v
		} else {
			m.up += v
		}
	}
	m.up, m.down = m.up*scale, m.down*scale
	return m
}

// An answer is the moments, and the mean time in each state over the stretch.
type answer struct {
	moments []moment
	spent   []float64
}

// mostTicks bounds a rate times a time, short of overflow.
const mostTicks = 1e306

func (c *chain) transient(ctx context.Context, q question) (answer, error) {
	if !(slices.Max(c.exits())*q.to < mostTicks) {
		return answer{}, errSlow
	}
	const mostDense, mostWork, mostSteps = 600, 6e9, 5e6
	n, perStep := float64(c.size()), float64(len(c.to)+4*c.size())
	if n > mostDense {
		return c.uniformise(ctx, q, int(min(mostWork/perStep, mostSteps)))
	}
	a, err := c.uniformise(ctx, q, int(min(2000+20*n*n*n/perStep, mostSteps)))
	if errors.Is(err, errSlow) {
		return c.square(ctx, q)
	}
	return a, err
}

// poisson is the chances of the counts from first on, for a mean that leaves the others negligible.
type poisson struct {
	first   int
	chances []float64
}

func poissonRange(mean float64) (first, last float64) {
	reach := 13*math.Sqrt(mean) + 60
	return max(math.Floor(mean-reach), 0), math.Ceil(mean + reach)
}

func newPoisson(mean float64) poisson {
	first, last := poissonRange(mean)
	p := poisson{int(first), make([]float64, int(last-first)+1)}
	mode := int(mean) - p.first
	p.chances[mode] = 1
	for i := mode; i > 0; i-- {
		p.chances[i-1] = p.chances[i] * float64(p.first+i) / mean
	}
	for i := mode + 1; i < len(p.chances); i++ {
		p.chances[i] = p.chances[i-1] * mean / float64(p.first+i)
	}
	normalise(p.chances)
	return p
}

// beyond returns the chance that a count of that mean is above k, for any k up to most.
func beyond(mean float64, most int) func(k int) float64 {
	if first, _ := poissonRange(mean); first > float64(most) {
		return func(int) float64 { return 1 }
	}
	p := newPoisson(mean)
	tails := append(p.chances, 0) //nolint:gocritic // p is not used again
	for i := len(tails) - 2; i >= 0; i-- {
		tails[i] += tails[i+1]
	}
	return func(k int) float64 { return tails[min(max(k+1-p.first, 0), len(tails)-1)] }
}

// uniformise watches the chain at the ticks of a Poisson clock faster than any of
// its states. Once its shape stops changing, the rest of time needs no more ticks.
func (c *chain) uniformise(ctx context.Context, q question, most int) (answer, error) {
	const stepsPerLook = 16
	n, into, stay := c.size(), c.reversed(), c.exits()
	pace := max(1.1*slices.Max(stay), 1e-300)
	for i := range stay {
		stay[i] = pace - stay[i]
	}
	_, last := poissonRange(pace * q.to)
	afterEnd, afterStart := beyond(pace*q.to, most), beyond(pace*q.from, most)
	a := answer{spent: make([]float64, n)}
	p, next, before := make([]float64, n), make([]float64, n), make([]float64, n)
	p[0] = 1
	var ticks []moment
	mass, leaked, counted, loss := 1.0, 0.0, 0.0, 0.0
	for k := 0; ; k++ {
		ticks, loss = append(ticks, q.moment(p, mass, leaked)), floats.Dot(p, c.leak)/pace
		if time := (afterEnd(k) - afterStart(k)) / pace; time > 0 {
			floats.AddScaled(a.spent, time, p)
			counted += time
		}
		if float64(k) >= last || mass == 0 {
			break
		}
		if k%stepsPerLook == 0 && distance(before, p)*float64(k+stepsPerLook)/stepsPerLook < 1e-10 {
			floats.AddScaled(a.spent, max(q.to-q.from-counted, 0), p)
			break
		}
		if k >= most {
			return a, errSlow
		} else if err := ctx.Err(); err != nil {
			return a, err
		}
		for i := range next {
			next[i] = into.inflow(i, p) + p[i]*stay[i]
		}
		normalise(next)
		p, next, leaked, mass = next, p, leaked+mass*loss, flushed(mass*(1-loss))
	}
	for _, t := range q.times {
		a.moments = append(a.moments, blend(ticks, loss, pace*t))
	}
	return a, nil
}

// blend averages the ticks for a Poisson count of them. Each beyond the last loses the same share.
func blend(ticks []moment, loss, mean float64) (m moment) {
	last := len(ticks) - 1
	decayed := func(exponent float64) moment {
		end, left := ticks[last], math.Exp(exponent)
		return moment{end.up * left, end.down * left, end.leaked - (end.up+end.down)*math.Expm1(exponent)}
	}
	if first, _ := poissonRange(mean * (1 - loss)); first > float64(last) {
		return decayed(-float64(last)*math.Log1p(-loss) - mean*loss)
	}
	p := newPoisson(mean)
	for i, chance := range p.chances {
		if k := p.first + i; k <= last {
			m.add(ticks[k], chance)
		} else {
			m.add(decayed(float64(k-last)*math.Log1p(-loss)), chance)
		}
	}
	return m
}
