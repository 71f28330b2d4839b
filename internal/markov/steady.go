package markov

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

var errSlow = errors.New("the calculation does not settle within its limit of work")

// negligible is the chance below which a state has no say in whether a calculation has settled.
const negligible = 1e-40

// flushed keeps numbers out of the subnormal range, where arithmetic is very slow.
func flushed(p float64) float64 {
	if p < 1e-200 {
		return 0
	}
	return p
}

// stationary returns the long-run distribution of a chain whose states all
// communicate, taking its leaks as moves to state 0.
func (c *chain) stationary(ctx context.Context) ([]float64, error) {
	b := c.band()
	if b.work < 2e9 && b.cells < 5e7 {
		return c.eliminate(ctx, b)
	}
	p, err := c.iterate(ctx)
	if errors.Is(err, errSlow) && b.work < 2e11 && b.cells < 2.5e8 {
		return c.eliminate(ctx, b)
	}
	return p, err
}

// A band is the columns that each row can come to use, beside column 0.
type band struct {
	low, high   []int
	work, cells float64
}

func (c *chain) band() band {
	n := c.size()
	b := band{low: make([]int, n), high: make([]int, n)}
	for i := range n {
		b.low[i] = i
	}
	for i := range n {
		targets, _ := c.row(i)
		for _, to := range targets {
			if j := int(to); j != 0 {
				b.low[max(i, j)] = min(b.low[max(i, j)], i, j)
			}
		}
	}
	for i, last := n-1, n-1; i >= 0; i-- {
		if i+1 < n {
			b.low[i] = min(b.low[i], b.low[i+1])
		}
		for b.low[last] > i {
			last--
		}
		width := float64(i - b.low[i])
		b.high[i], b.work, b.cells = last, b.work+width*width, b.cells+float64(last-b.low[i]+1)
	}
	return b
}

// eliminate is the method of Grassmann, Taksar and Heyman: Gaussian elimination without a subtraction.
func (c *chain) eliminate(ctx context.Context, b band) ([]float64, error) {
	n := c.size()
	rows, home, exits := make([][]float64, n), make([]float64, n), make([]float64, n)
	for i := range rows {
		rows[i], home[i] = make([]float64, b.high[i]-b.low[i]+1), c.leak[i]
		targets, rates := c.row(i)
		for k, to := range targets {
			if to == 0 {
				home[i] += rates[k]
			} else {
				rows[i][int(to)-b.low[i]] += rates[k]
			}
		}
	}
	for k := n - 1; k > 0; k-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		below := rows[k][:k-b.low[k]]
		exits[k] = max(floats.Sum(below)+home[k], 1e-100)
		for j, rate := range below {
			below[j] = flushed(rate)
		}
		for i := b.low[k]; i < k; i++ {
			if share := flushed(rows[i][k-b.low[i]] / exits[k]); share > 0 {
				floats.AddScaled(rows[i][b.low[k]-b.low[i]:][:len(below)], share, below)
				home[i] = flushed(home[i] + share*home[k])
			}
		}
	}
	p, nonzero := make([]float64, n), 0
	p[0] = 1
	for k := 1; k < n; k++ {
		for i := b.low[k]; i < k; i++ {
			p[k] += p[i] * rows[i][k-b.low[i]]
		}
		if p[k] /= exits[k]; p[k] > 1e50 {
			floats.Scale(1/p[k], p[nonzero:k+1])
			for p[nonzero] == 0 {
				nonzero++
			}
		}
	}
	normalise(p)
	return p, nil
}

// normalise scales p to a total of 1.
func normalise(p []float64) {
	total := floats.SumCompensated(p)
	for i := range p {
		p[i] = flushed(p[i] / total)
	}
}

// distance is the greatest relative change from before to p, which then replaces before.
func distance(before, p []float64) (most float64) {
	for i, v := range p {
		if larger := max(v, before[i]); larger > negligible {
			most = max(most, math.Abs(v-before[i])/larger)
		}
	}
	copy(before, p)
	return most
}

// iterate is the method of Gauss and Seidel, sweeping both ways, until the error
// that its rate of convergence implies is below 1e-11 of every chance.
func (c *chain) iterate(ctx context.Context) ([]float64, error) {
	const sweepsPerLook, mostWork = 4, 1e10
	n, into, exits := c.size(), c.reversed(), c.exits()
	exits[0] = floats.Sum(c.rates[:c.first[1]])
	p, before, change := make([]float64, n), make([]float64, n), 0.0
	p[0] = 1
	for work := 0.0; work < mostWork; work += 2 * sweepsPerLook * float64(len(c.to)+n) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for range sweepsPerLook {
			for i := 1; i < n; i++ {
				p[i] = flushed(min(into.inflow(i, p)/exits[i], 1e200))
			}
			for i := n - 2; i > 0; i-- {
				p[i] = flushed(min(into.inflow(i, p)/exits[i], 1e200))
			}
			p[0] = (into.inflow(0, p) + floats.Dot(p[1:], c.leak[1:])) / exits[0]
			normalise(p)
		}
		last := change
		if change = distance(before, p); change < 1e-14 || change < last && change/(1-change/last) < 1e-11 {
			return p, nil
		}
	}
	return nil, errSlow
}

// sojourn returns the mean time that a chain spends in each state before it leaks.
func (c *chain) sojourn(ctx context.Context) ([]float64, error) {
	p, err := c.stationary(ctx)
	if err == nil {
		floats.Scale(1/floats.Dot(p, c.leak), p)
	}
	return p, err
}

// longRun returns the limit of the distribution, where the chain may end in any of several closed classes.
func (c *chain) longRun(ctx context.Context) ([]float64, error) {
	class, places := c.closedClasses(), make([]int32, c.size())
	chances := map[int32]float64{class[0]: 1}
	if class[0] == 0 {
		passing, states := c.within(0, func(i int32) bool { return class[i] == 0 }, places)
		times, err := passing.stationary(ctx)
		if err != nil {
			return nil, err
		}
		flow := floats.Dot(times, passing.leak)
		for at, i := range states {
			targets, rates := c.row(int(i))
			for k, to := range targets {
				chances[class[to]] += times[at] * rates[k] / flow
			}
		}
	}
	limit := make([]float64, c.size())
	for start, n := range class {
		if n == 0 || chances[n] == 0 {
			continue
		}
		closed, states := c.within(int32(start), func(int32) bool { return true }, places)
		p, err := closed.stationary(ctx)
		if err != nil {
			return nil, err
		}
		for at, i := range states {
			limit[i] = chances[n] * p[at]
		}
		delete(chances, n)
	}
	return limit, nil
}
