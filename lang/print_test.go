package lang_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ramgps/ramgps/blocks"
	"github.com/ramgps/ramgps/lang"
)

// shape writes the structure of e, without positions and without the
// parentheses that the printer may add.
func shape(e lang.Expr) string {
	list := func(items []lang.Expr) (text string) {
		for _, item := range items {
			text += " " + shape(item)
		}
		return text
	}
	switch e := e.(type) {
	case *lang.Number:
		return fmt.Sprint(e.Value)
	case *lang.String:
		return fmt.Sprintf("%q", e.Value)
	case *lang.Name:
		return "name:" + e.Text
	case *lang.SNA:
		return fmt.Sprintf("[%s %v %s%s]", e.Class, e.Indirect, shape(e.Entity), list(e.Index))
	case *lang.Unary:
		return fmt.Sprintf("[%v %s]", e.Op, shape(e.X))
	case *lang.Binary:
		return fmt.Sprintf("[%v %s %s]", e.Op, shape(e.X), shape(e.Y))
	case *lang.Call:
		return fmt.Sprintf("[call %s%s]", e.Name, operandShapes(e.Args))
	case *lang.Cell:
		return fmt.Sprintf("[cell %s%s]", e.Matrix.Text, list(e.Index))
	case *lang.Paren:
		return shape(e.X)
	case *lang.List:
		return "[list" + list(e.Items) + "]"
	}
	return "-"
}

func operandShapes(operands []lang.Operand) (text string) {
	for _, o := range operands {
		text += fmt.Sprintf(" %s=%s%q", o.Key, shape(o.Value), o.Sign)
	}
	return text
}

func checkReadsBack(t *testing.T, e lang.Expr) {
	t.Helper()
	text := lang.PrintExpr(e)
	again, problems := lang.ParseExpr(lang.NewFile("printed", text), lang.Options{Vocabulary: blocks.Vocabulary{}, MaxNesting: 5000})
	if problems.HasErrors() || shape(again) != shape(e) {
		t.Fatalf("%s\nprints as %s, which reads as\n%s\n%v", shape(e), text, shape(again), problems)
	}
}

// A grower makes random trees, with the names that are hardest to print.
type grower struct{ *rand.Rand }

func pick[T any](g grower, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g grower) name() *lang.Name {
	return &lang.Name{Text: pick(g, "Line", "Q", "fn", "Q1", "AC1", "Not", "P", "E2", "Очередь", "A_1", "SCAP1")}
}

func (g grower) expr(depth int) lang.Expr {
	number := &lang.Number{Value: pick(g, 0, 1, 2.5, 1e-9, 1e20, 123456789)}
	if depth == 0 {
		entity := pick[lang.Expr](g, g.name(), &lang.Number{Value: 3})
		return pick[lang.Expr](g, number, g.name(), &lang.String{Value: pick(g, "", `say "a;b"`, "/*")},
			&lang.SNA{Class: pick(g, "AC1", "PR")}, &lang.SNA{Class: pick(g, "Q", "P", "FN"), Entity: entity, Indirect: g.IntN(3) == 0})
	}
	x, y := g.expr(g.IntN(depth)), g.expr(g.IntN(depth))
	binary := &lang.Binary{Op: lang.Add + lang.Operator(g.IntN(int(lang.Or-lang.Add)+1)), X: x, Y: y}
	return pick[lang.Expr](g, binary, binary, binary, &lang.Paren{X: x},
		&lang.Unary{Op: pick(g, lang.Subtract, lang.Add, lang.Not), X: x},
		&lang.SNA{Class: "Q", Entity: binary},
		&lang.SNA{Class: "MX", Entity: pick[lang.Expr](g, g.name(), binary), Index: []lang.Expr{x, y}},
		&lang.Cell{Matrix: g.name(), Index: []lang.Expr{x, y}},
		&lang.Call{Name: "Weibull", Args: []lang.Operand{{Key: "shape", Value: x}, {Key: "scale", Value: y}}},
		&lang.Call{Name: "Twice", Args: []lang.Operand{{Value: x}}})
}

func (g grower) step(depth int) lang.Step {
	e := g.expr(2)
	if depth == 0 {
		return pick[lang.Step](g, &lang.Return{}, &lang.Return{Value: e}, &lang.Goto{Label: g.name()}, &lang.Assign{Target: g.name(), Value: e},
			&lang.Temporary{Locals: []lang.Local{{Name: g.name(), Dims: []lang.Expr{e}}}}, &lang.Invoke{Call: &lang.Call{Name: "Twice"}})
	}
	a, b := g.step(g.IntN(depth)), g.step(g.IntN(depth))
	return pick[lang.Step](g, &lang.Compound{Steps: []lang.Step{a, b}}, &lang.If{Cond: e, Then: a}, &lang.If{Cond: e, Then: a, Else: b},
		&lang.While{Cond: e, Body: a}, &lang.Labeled{Label: g.name(), Step: a})
}

func (g grower) statement() *lang.Statement {
	operand := func() lang.Operand { return lang.Operand{Value: g.expr(3)} }
	s := pick(g,
		&lang.Statement{Verb: "GENERATE", Operands: []lang.Operand{{}, operand(), {}, operand()}},
		&lang.Statement{Verb: "TEST", Operator: "LE", Operands: []lang.Operand{operand(), operand()}},
		&lang.Statement{Verb: "ASSIGN", Operands: []lang.Operand{{Value: g.name(), Sign: '-'}, operand()}},
		&lang.Statement{Verb: "VARIABLE", Operands: []lang.Operand{operand()}},
		&lang.Statement{
			Verb: "FUNCTION", Operands: []lang.Operand{operand(), {Value: &lang.Name{Text: "E2"}}},
			Points: []lang.Point{{X: g.expr(1), Y: g.expr(2)}, {X: g.expr(1), Y: g.expr(2)}},
		},
		&lang.Statement{Verb: "PROCEDURE", Procedure: &lang.Procedure{Name: &lang.Name{Text: "Twice"}, Params: []*lang.Name{g.name()}, Body: g.step(3)}},
	)
	if s.Comment = pick(g, "", "; a note"); s.Procedure == nil {
		s.Label = &lang.Name{Text: pick(g, "Back", "X1", "Возврат")}
	}
	return s
}

func statementShape(s *lang.Statement) string {
	text := fmt.Sprint(s.Verb, s.Operator, operandShapes(s.Operands), s.Comment)
	if s.Label != nil {
		text += s.Label.Text
	}
	for _, p := range s.Points {
		text += shape(p.X) + shape(p.Y)
	}
	if s.Procedure != nil {
		bare := *s.Procedure
		bare.Text = ""
		text += strings.Join(strings.Fields(lang.Print([]*lang.Statement{{Verb: s.Verb, Procedure: &bare}})), " ")
	}
	return text
}

func TestPrintedExpressionsReadBack(t *testing.T) {
	g := grower{rand.New(rand.NewPCG(1, 1))}
	for range 3000 {
		checkReadsBack(t, g.expr(5))
	}
}

func TestPrintedStatementsReadBack(t *testing.T) {
	g := grower{rand.New(rand.NewPCG(2, 1))}
	for range 500 {
		statements := []*lang.Statement{g.statement(), g.statement(), g.statement()}
		text := lang.Print(statements)
		again, problems := parse(text, lang.RGPS)
		if problems.HasErrors() || len(again) != len(statements) {
			t.Fatalf("%s\n%v", text, problems)
		}
		for i, s := range statements {
			if got, want := statementShape(again[i]), statementShape(s); got != want {
				t.Fatalf("%s\nreads as\n%s\nwant\n%s", text, got, want)
			}
		}
	}
}
