package figure

import (
	"slices"
	"testing"
)

func TestDecimalClassesKeepTwoDigits(t *testing.T) {
	for v, start := range map[float64]float64{1: 1, 0.29: 0.29, 9.99: 9.9, 10: 10, 1234: 1200, 0.00071: 0.00071, 1e15: 1e15, 999.9: 990} {
		if got := DecimalStart(DecimalClass(v)); got != start {
			t.Errorf("the class of %v starts at %v, want %v", v, got, start)
		}
	}
	for class := -1700; class < 1700; class++ {
		if got := DecimalClass(DecimalStart(class)); got != class {
			t.Fatalf("the start of class %d falls in class %d", class, got)
		}
	}
}

func TestHistogramsGrowBothWays(t *testing.T) {
	a, b := Histogram{Scale: Decimal}, Histogram{Scale: Decimal}
	a.Add(3, 1)
	a.Add(1, 2)
	b.Add(0, 5)
	b.Add(4, 7)
	if a.Merge(&b); a.Offset != 0 || !slices.Equal(a.Weights, []float64{5, 2, 0, 1, 7}) {
		t.Errorf("got %+v", a)
	}
	if a.Merge(&Histogram{Scale: Grid}); a.Scale != Mixed || a.Weights != nil {
		t.Errorf("unlike classes were merged: %+v", a)
	}
}
