package stdlib

import (
	"math"
	"strconv"
	"strings"
)

// Value is an argument or a result of a procedure: a number or a string.
type Value struct {
	Number float64
	Text   string
	IsText bool
}

func number(x float64) Value { return Value{Number: x} }
func text(s string) Value    { return Value{Text: s, IsText: true} }

// Float is the value as a number. A string gives its leading numeric part, or else 0.
func (v Value) Float() float64 {
	if !v.IsText {
		return v.Number
	}
	// No numeral gives 0, and one out of range an infinity for the caller to refuse.
	x, _ := strconv.ParseFloat(leadingNumeral(strings.TrimSpace(v.Text)), 64)
	return x
}

// String is the value as a string. A number has up to 15 significant digits.
func (v Value) String() string {
	if v.IsText {
		return v.Text
	}
	return formatNumber(v.Number)
}

func formatNumber(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) <= 1<<53 {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', 15, 64)
}

func leadingNumeral(s string) string {
	skipOne := func(i int, set string) int {
		if i < len(s) && strings.IndexByte(set, s[i]) >= 0 {
			return i + 1
		}
		return i
	}
	skipDigits := func(i int) int { return len(s) - len(strings.TrimLeft(s[i:], "0123456789")) }
	end := skipDigits(skipOne(skipDigits(skipOne(0, "+-")), "."))
	if marked := skipOne(end, "eE"); marked > end {
		if digits := skipOne(marked, "+-"); skipDigits(digits) > digits {
			end = skipDigits(digits)
		}
	}
	return s[:end]
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
