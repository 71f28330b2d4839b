package compile

import (
	"strings"

	"github.com/ramgps/ramgps/internal/ir"
	"github.com/ramgps/ramgps/lang"
	"github.com/ramgps/ramgps/stdlib"
)

func (c *compiler) function(s *lang.Statement, argument *ir.Expr) *ir.Function {
	if len(s.Operands) < 2 || argument == nil {
		return nil
	}
	kind := functionType(s.Operands[1].Value)
	if !strings.ContainsAny(kind, "CDELM") || len(s.Points) == 0 {
		c.problems.Errorf(s.Operands[1].Pos, "the type of a FUNCTION is C, D, E, L or M followed by the number of points, such as C24")
		return nil
	}
	f := &ir.Function{Type: kind[0]}
	isList := f.Type == 'L' || f.Type == 'M'
	for i, point := range s.Points {
		f.Y = append(f.Y, c.expr(point.Y, asValue))
		x := float64(i + 1)
		if point.X != nil {
			var err error
			if x, err = c.constants.Number(point.X); err != nil {
				c.report(err)
				return nil
			}
		}
		switch {
		case point.X == nil && !isList:
			c.problems.Errorf(point.Y.Position(), "a point of a type %c function needs an x value", f.Type)
			return nil
		case isList && x != float64(i+1):
			c.problems.Errorf(point.X.Position(), "the x values of a list function must be 1, 2, 3 and so on; this one must be %d", i+1)
			return nil
		case i > 0 && x < f.X[i-1]:
			c.problems.Errorf(point.X.Position(), "the x values of a function must rise, and %g follows %g", x, f.X[i-1])
			return nil
		}
		f.X = append(f.X, x)
	}
	if (argument.Reads(ir.RN) || argument.Reads(ir.FRN)) && !isList {
		var err error
		if f.Curve, err = stdlib.NewCurve(f.Type == 'C', f.X); err != nil {
			c.problems.Errorf(s.Pos, "%v", err)
		}
	}
	return f
}

// functionType returns the letter of a type such as C24. C1 and M1 read as SNAs.
func functionType(e lang.Expr) string {
	if word := Word(e); word != "" {
		return word[:1]
	}
	return ""
}
