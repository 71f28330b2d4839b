package report

import (
	"testing"

	"github.com/ramgps/ramgps/internal/result"
)

func TestDigitsFollowTheInterval(t *testing.T) {
	for _, c := range []struct {
		value, margin float64
		want          string
	}{
		{0.627907, 0.00234, "0.6279 ± 0.0023"}, {123456.7, 2345, "123500 ± 2300"}, {-1.26, 0.5, "-1.26 ± 0.50"},
		{3.14159e-7, 2.5e-9, "3.142e-07 ± 2.5e-09"}, {-0.00001, 0.5, "0.00 ± 0.50"}, {12, 0, "12"},
	} {
		if got := brief(result.Estimate{Value: c.value, Low: c.value - c.margin, High: c.value + c.margin}); got != c.want {
			t.Errorf("%v ± %v is written %s, want %s", c.value, c.margin, got, c.want)
		}
	}
	if got := Number(1 - 1.25e-9); got != "0.99999999875" {
		t.Errorf("a chance just below 1 is written %s", got)
	}
}
