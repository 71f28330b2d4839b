package ir

import "slices"

// Draws reports whether reading e can take random numbers from the
// model's streams, and so change what the model does next.
func (p *Program) Draws(e *Expr) bool {
	found, seen := false, map[*Expr]bool{}
	var visit func(e *Expr)
	follow := func(all ...*Expr) {
		for _, e := range all {
			if !seen[e] {
				seen[e] = true
				e.Walk(visit)
			}
		}
	}
	visit = func(e *Expr) {
		switch {
		case e.Op == Draw || e.Op == Law || e.Op == Attribute && e.Class.Of() == Stream:
			found = true
		case e.Op == Call:
			for _, step := range e.Procedure.Steps {
				follow(step.Target, step.Value)
			}
		case e.Reads(V) || e.Reads(BV) || e.Reads(FN):
			for _, in := range p.Commands {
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
	follow(e)
	return found
}
