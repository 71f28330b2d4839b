package repl

import (
	"slices"

	"github.com/ramgps/ramgps/internal/ir"
)

// draws reports whether reading the probe can take random numbers from the
// model's streams, and so change what the model does next.
func (p probe) draws() bool {
	found, seen := false, map[*ir.Expr]bool{}
	var visit func(e *ir.Expr)
	follow := func(all ...*ir.Expr) {
		for _, e := range all {
			if !seen[e] {
				seen[e] = true
				e.Walk(visit)
			}
		}
	}
	visit = func(e *ir.Expr) {
		switch {
		case e.Op == ir.Draw || e.Op == ir.Law || e.Op == ir.Attribute && e.Class.Of() == ir.Stream:
			found = true
		case e.Op == ir.Call:
			for _, step := range e.Procedure.Steps {
				follow(step.Target, step.Value)
			}
		case e.Reads(ir.V) || e.Reads(ir.BV) || e.Reads(ir.FN):
			for _, in := range p.program.Commands {
				isFormula := slices.Contains([]string{"VARIABLE", "FVARIABLE", "BVARIABLE", "FUNCTION"}, in.Verb)
				if !isFormula || e.X.Slot != 0 && e.X.Slot != in.Label {
					continue
				}
				if follow(in.Args...); in.Function != nil {
					follow(in.Function.Y...)
				}
			}
		}
	}
	follow(p.expr)
	return found
}
