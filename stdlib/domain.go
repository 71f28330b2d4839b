package stdlib

import (
	"fmt"
	"math"
)

// largestCount keeps counts well inside the integers that a float64 holds exactly.
const largestCount = 1e15

// A domain is the closed range of values that a parameter may take.
type domain struct {
	low, high float64
	wording   string
}

var (
	finite         = domain{-math.MaxFloat64, math.MaxFloat64, "a finite number"}
	positive       = domain{math.SmallestNonzeroFloat64, math.MaxFloat64, "a positive number"}
	notNegative    = domain{0, math.MaxFloat64, "0 or more"}
	probability    = domain{0, 1, "from 0 to 1"}
	someChance     = domain{math.SmallestNonzeroFloat64, 1, "above 0 and at most 1"}
	countFromZero  = domain{0, largestCount, "from 0 to 1e15"}
	countFromOne   = domain{1, largestCount, "from 1 to 1e15"}
	countOfAnySign = domain{-largestCount, largestCount, "from -1e15 to 1e15"}
)

// A parameter is one argument of a distribution or a law.
type parameter struct {
	name   string
	domain *domain
	// afterPrevious and withinPrevious order min, mode and max.
	afterPrevious  bool // not below the argument before it
	withinPrevious bool // between the two arguments before it
}

func param(name string, d *domain) parameter { return parameter{name: name, domain: d} }

func upperBound(name string, d *domain) parameter {
	return parameter{name: name, domain: d, afterPrevious: true}
}

func parameterNames(params []parameter) []string {
	names := make([]string, len(params))
	for i, p := range params {
		names[i] = p.name
	}
	return names
}

func checkArgs(owner string, params []parameter, args *Args) error {
	for i := range params {
		p, v := &params[i], args[i]
		switch {
		case !(v >= p.domain.low && v <= p.domain.high): // also catches NaN
			return fmt.Errorf("%s: %s must be %s, but is %s", owner, p.name, p.domain.wording, formatNumber(v))
		case p.afterPrevious && v < args[i-1]:
			return fmt.Errorf("%s: %s (%s) must not be below %s (%s)",
				owner, p.name, formatNumber(v), params[i-1].name, formatNumber(args[i-1]))
		case p.withinPrevious && (v < args[i-2] || v > args[i-1]):
			return fmt.Errorf("%s: %s (%s) must lie between %s (%s) and %s (%s)", owner, p.name, formatNumber(v),
				params[i-2].name, formatNumber(args[i-2]), params[i-1].name, formatNumber(args[i-1]))
		}
	}
	return nil
}
