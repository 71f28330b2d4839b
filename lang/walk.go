package lang

// Walk visits e, which may be nil, and every expression within it.
func Walk(e Expr, visit func(Expr)) {
	if e == nil {
		return
	}
	visit(e)
	switch e := e.(type) {
	case *SNA:
		Walk(e.Entity, visit)
		walkAll(visit, e.Index...)
	case *Unary:
		Walk(e.X, visit)
	case *Binary:
		walkAll(visit, e.X, e.Y)
	case *Call:
		for _, arg := range e.Args {
			Walk(arg.Value, visit)
		}
	case *Cell:
		visit(e.Matrix)
		walkAll(visit, e.Index...)
	case *Paren:
		Walk(e.X, visit)
	case *List:
		walkAll(visit, e.Items...)
	}
}

func walkAll(visit func(Expr), list ...Expr) {
	for _, e := range list {
		Walk(e, visit)
	}
}

// WalkStatement visits every expression of s, those of its procedure included.
func WalkStatement(s *Statement, visit func(Expr)) {
	for _, o := range s.Operands {
		Walk(o.Value, visit)
	}
	for _, point := range s.Points {
		walkAll(visit, point.X, point.Y)
	}
	if s.Procedure == nil {
		return
	}
	WalkSteps(s.Procedure.Body, func(step Step) {
		switch step := step.(type) {
		case *Temporary:
			for _, local := range step.Locals {
				walkAll(visit, local.Dims...)
			}
		case *Assign:
			walkAll(visit, step.Target, step.Value)
		case *If:
			Walk(step.Cond, visit)
		case *While:
			Walk(step.Cond, visit)
		case *Invoke:
			Walk(step.Call, visit)
		case *Return:
			Walk(step.Value, visit)
		}
	})
}

// WalkSteps visits step, which may be nil, and the steps within it.
func WalkSteps(step Step, visit func(Step)) {
	if step == nil {
		return
	}
	visit(step)
	switch step := step.(type) {
	case *Compound:
		for _, inner := range step.Steps {
			WalkSteps(inner, visit)
		}
	case *If:
		WalkSteps(step.Then, visit)
		WalkSteps(step.Else, visit)
	case *While:
		WalkSteps(step.Body, visit)
	case *Labeled:
		WalkSteps(step.Step, visit)
	}
}
