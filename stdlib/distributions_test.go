package stdlib

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

type cdf = func(float64) float64

func moved(location, scale float64, standard cdf) cdf {
	return func(x float64) float64 { return standard((x - location) / scale) }
}

func negativeBinomialCDF(successes, p float64) cdf {
	return func(k float64) float64 { return mathext.RegIncBeta(successes, k+1, p) }
}

var (
	phi = distuv.UnitNormal.CDF

	distributionCases = []struct {
		name string
		args Args
		cdf  cdf
	}{
		{"BETA", Args{2, 5, 2, 3.5}, moved(2, 3, distuv.Beta{Alpha: 2, Beta: 3.5}.CDF)},
		{"BETA", Args{0, 1, 0.02, 0.7}, distuv.Beta{Alpha: 0.02, Beta: 0.7}.CDF},
		{"BINOMIAL", Args{12, 0.3}, distuv.Binomial{N: 12, P: 0.3}.CDF},
		{"BINOMIAL", Args{101, 0.9}, distuv.Binomial{N: 101, P: 0.9}.CDF},
		{"DUNIFORM", Args{-2, 3}, func(k float64) float64 { return (k + 3) / 6 }},
		{"EXPONENTIAL", Args{1, 4}, moved(1, 1, distuv.Exponential{Rate: 0.25}.CDF)},
		{"EXTVALA", Args{1, 2}, func(x float64) float64 { return distuv.GumbelRight{Mu: -1, Beta: 2}.Survival(-x) }},
		{"EXTVALB", Args{1, 2}, distuv.GumbelRight{Mu: 1, Beta: 2}.CDF},
		{"GAMMA", Args{0, 2, 1.0 / 16}, distuv.Gamma{Alpha: 1.0 / 16, Beta: 0.5}.CDF},
		{"GAMMA", Args{0, 2, 0.8}, distuv.Gamma{Alpha: 0.8, Beta: 0.5}.CDF},
		{"GAMMA", Args{0, 2, 1}, distuv.Exponential{Rate: 0.5}.CDF},
		{"GAMMA", Args{0, 2, 1.1}, distuv.Gamma{Alpha: 1.1, Beta: 0.5}.CDF},
		{"GAMMA", Args{3, 2, 2}, moved(3, 2, distuv.Gamma{Alpha: 2, Beta: 1}.CDF)},
		{"GAMMA", Args{0, 1, 1e18}, moved(1e18, 1e9, phi)},
		{"GEOMETRIC", Args{0.2}, negativeBinomialCDF(1, 0.2)},
		{"GEOMETRIC", Args{1e-18}, distuv.Exponential{Rate: 1e-18}.CDF},
		{"INVGAUSS", Args{1, 2, 3}, moved(1, 1, func(x float64) float64 {
			return phi(math.Sqrt(3/x)*(x/2-1)) + math.Exp(3)*phi(-math.Sqrt(3/x)*(x/2+1))
		})},
		{"INVWEIBULL", Args{1, 2, 3}, moved(1, 2, func(x float64) float64 { return distuv.Weibull{K: 3, Lambda: 1}.Survival(1 / x) })},
		{"LAPLACE", Args{1, 2}, distuv.Laplace{Mu: 1, Scale: 2}.CDF},
		{"LOGISTIC", Args{1, 2}, distuv.Logistic{Mu: 1, S: 2}.CDF},
		{"LOGLAPLACE", Args{1, 2, 3}, moved(1, 2, func(x float64) float64 { return distuv.Laplace{Scale: 1.0 / 3}.CDF(math.Log(x)) })},
		{"LOGLOGIS", Args{1, 2, 3}, moved(1, 2, func(x float64) float64 { return 1 / (1 + math.Pow(x, -3)) })},
		{"LOGNORMAL", Args{1, -0.5, 0.8}, moved(1, 1, distuv.LogNormal{Mu: -0.5, Sigma: 0.8}.CDF)},
		{"NEGBINOM", Args{3, 0.4}, negativeBinomialCDF(3, 0.4)},
		{"NEGBINOM", Args{40, 0.7}, negativeBinomialCDF(40, 0.7)},
		{"NORMAL", Args{1, 2}, distuv.Normal{Mu: 1, Sigma: 2}.CDF},
		{"PARETO", Args{2, 3}, distuv.Pareto{Xm: 2, Alpha: 3}.CDF},
		{"PEARSON5", Args{1, 2, 3}, moved(1, 1, distuv.InverseGamma{Alpha: 3, Beta: 2}.CDF)},
		{"PEARSON6", Args{1, 2, 3, 4}, moved(1, 2*3.0/4, distuv.F{D1: 6, D2: 8}.CDF)},
		{"POISSON", Args{3.5}, distuv.Poisson{Lambda: 3.5}.CDF},
		{"POISSON", Args{40}, distuv.Poisson{Lambda: 40}.CDF},
		{"TRIANGULAR", Args{1, 7, 2}, distuv.NewTriangle(1, 7, 2, nil).CDF},
		{"TRIANGULAR", Args{1, 7, 7}, distuv.NewTriangle(1, 7, 7, nil).CDF},
		{"UNIFORM", Args{-1, 4}, distuv.Uniform{Min: -1, Max: 4}.CDF},
		{"WEIBULL", Args{1, 2, 1.5}, moved(1, 1, distuv.Weibull{K: 1.5, Lambda: 2}.CDF)},
		{"WEIBULL", Args{0, 3, 2}, distuv.Weibull{K: 2, Lambda: 3}.CDF},
	}
)

func TestDistributionsFitTheirLaws(t *testing.T) {
	tested := map[string]bool{}
	for i, c := range distributionCases {
		d := LookupDistribution(c.name)
		tested[c.name] = true
		if err := d.Check(c.args); err != nil {
			t.Fatal(err)
		}
		for _, g := range allGenerators {
			s := newStream(g, uint64(i+1))
			checkFit(t, fmt.Sprint(g, " ", c.name, c.args), draws(20000, func() float64 { return d.Sample(s, c.args) }), c.cdf)
		}
	}
	if len(tested) != 24 || len(Distributions()) != 24 {
		t.Errorf("%d of %d distributions are tested, want 24", len(tested), len(Distributions()))
	}
}

func TestHugeCounts(t *testing.T) {
	s := newStream(Modern, 1)
	for _, c := range []struct {
		name string
		args Args
		cdf  cdf
	}{
		{"POISSON", Args{1e15}, moved(1e15, math.Sqrt(1e15), phi)},
		{"BINOMIAL", Args{1e15, 0.5}, moved(5e14, math.Sqrt(2.5e14), phi)},
		{"BINOMIAL", Args{1e12, 3e-12}, distuv.Poisson{Lambda: 3}.CDF},
		{"NEGBINOM", Args{1e12, 0.5}, moved(1e12, math.Sqrt(2e12), phi)},
		{"DUNIFORM", Args{0, 1e15}, distuv.Uniform{Max: 1e15}.CDF},
	} {
		d := LookupDistribution(c.name)
		checkFit(t, fmt.Sprint(c.name, c.args), draws(5000, func() float64 { return d.Sample(s, c.args) }), c.cdf)
	}
	world := newStream(World, 1)
	checkFit(t, "World's Poisson", draws(2000, func() float64 { return world.poisson(5000) }), distuv.Poisson{Lambda: 5000}.CDF)
}

// Whatever Check admits must be sampled without a hang or a NaN.
func TestExtremeArguments(t *testing.T) {
	extremes := []float64{0, 1e-300, 1e-3, 1, 1e15, 1e300}
	for _, g := range allGenerators {
		s := newStream(g, 1)
		for _, d := range Distributions() {
			for code := range int(math.Pow(float64(len(extremes)), float64(len(d.Params)))) {
				var args Args
				for i := range d.Params {
					args[i], code = extremes[code%len(extremes)], code/len(extremes)
				}
				for i := 0; i < 5 && d.Check(args) == nil; i++ {
					if math.IsNaN(d.Sample(s, args)) {
						t.Fatalf("%v %s%v is NaN", g, d.Name, args)
					}
				}
			}
		}
	}
}

func TestCertainOutcomes(t *testing.T) {
	for _, c := range []struct {
		name string
		args Args
		want float64
	}{
		{"BINOMIAL", Args{1000, 1}, 1000}, {"BINOMIAL", Args{1000, 0}, 0}, {"GEOMETRIC", Args{1}, 0},
		{"NEGBINOM", Args{50, 1}, 0}, {"POISSON", Args{0}, 0}, {"TRIANGULAR", Args{4, 4, 4}, 4}, {"DUNIFORM", Args{4, 4}, 4},
	} {
		for _, g := range allGenerators {
			checkClose(t, fmt.Sprint(g, c.name, c.args), LookupDistribution(c.name).Sample(newStream(g, 1), c.args), c.want, 0)
		}
	}
}

func TestDistributionErrors(t *testing.T) {
	for _, c := range []struct {
		name string
		args Args
		want string
	}{
		{"EXPONENTIAL", Args{0, -2}, "EXPONENTIAL: scale must be a positive number, but is -2"},
		{"NORMAL", Args{math.NaN(), 1}, "mean must be a finite number, but is NaN"},
		{"GAMMA", Args{0, 1, math.Inf(1)}, "shape must be a positive number, but is +Inf"},
		{"BINOMIAL", Args{3, 1.5}, "probability must be from 0 to 1, but is 1.5"},
		{"GEOMETRIC", Args{0}, "probability must be above 0"},
		{"UNIFORM", Args{5, 2}, "max (2) must not be below min (5)"},
		{"TRIANGULAR", Args{1, 2, 3}, "mode (3) must lie between min (1) and max (2)"},
	} {
		checkError(t, LookupDistribution(c.name).Check(c.args), c.want)
	}
}
