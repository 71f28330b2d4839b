package vm

import (
	"slices"

	"github.com/ramgps/ramgps/internal/ir"
	"github.com/ramgps/ramgps/lang"
)

// A formula is a function or a variable.
type formula struct{ *ir.Instr }

func (m *Machine) defineFormula(in *ir.Instr, n int, ref *ir.Expr) {
	r := &m.variables
	switch in.Verb {
	case "FUNCTION":
		r = &m.functions
	case "BVARIABLE":
		r = &m.boolVariables
	}
	f := r.find(n)
	if f == nil {
		f = r.add(m, n, &ref.Pos)
	}
	f.Instr = in
}

// descend enters one more level of variables, functions or procedures.
func (m *Machine) descend(pos *lang.Pos) {
	m.spend(pos)
	if m.plus.depth++; m.plus.depth > m.options.Limits.Depth {
		panic(m.newFault(*pos, "this refers to itself, or is nested more than %d deep", m.options.Limits.Depth).
			hint("if the recursion does end, raise --max-depth"))
	}
}

func (m *Machine) variable(r *registry[formula], kind ir.Kind, n int, ref *ir.Expr) float64 {
	f := r.find(n)
	if f == nil {
		m.failUndefined(kind, n, ref)
	}
	m.descend(&ref.Pos)
	v := m.value(f.Args[0])
	m.plus.depth--
	return v
}

func (m *Machine) function(n int, ref *ir.Expr) float64 {
	f := m.functions.find(n)
	if f == nil {
		m.failUndefined(ir.Func, n, ref)
	}
	m.descend(&ref.Pos)
	i, fraction := m.locate(f.Function, f.Args[0], n, ref)
	ys := f.Function.Y
	v := m.value(ys[i])
	if fraction != 0 {
		low := m.numeric(v, ys[i])
		v = m.arithmetic(lang.Add, low, fraction*(m.number(ys[i+1])-low), &ref.Pos)
	}
	m.plus.depth--
	return v
}

// locate returns the point at or after which the argument falls, and how far it
// is towards the next.
func (m *Machine) locate(f *ir.Function, argument *ir.Expr, n int, ref *ir.Expr) (i int, fraction float64) {
	if f.Curve != nil {
		m.reading.personal = true
		return f.Curve.Pick(m.stream(m.index(argument.X), argument))
	}
	x, last := m.number(argument), len(f.Y)-1
	if f.Type == 'L' || f.Type == 'M' {
		if x < 1 || x >= float64(last+2) {
			m.fail(ref.Pos, "the argument of %s is %s, and its list runs from 1 to %d", m.describe(ir.Func, n, ref), show(x), last+1)
		}
		return int(x) - 1, 0
	}
	i, exact := slices.BinarySearch(f.X, x)
	if f.Type != 'C' || exact || i == 0 || i > last {
		return min(i, last), 0
	}
	return i - 1, (x - f.X[i-1]) / (f.X[i] - f.X[i-1])
}
