package lang

import "slices"

// GPSS World takes a blank after a comma for an empty operand, so that it runs
// GENERATE 8, 4 as GENERATE 8,,4. Where that gives a statement too many
// operands it refuses the file. A file that it would refuse has no old figures
// to repeat, and there the blanks mean nothing.

// A gap is a blank after a comma, before the given operand.
type gap struct {
	statement *Statement
	operand   int
}

// settleGaps gives the file GPSS World's reading of its gaps, if there is one.
func (p *parser) settleGaps() {
	widened := map[*Statement][]Operand{}
	gaps := slices.DeleteFunc(p.gaps, func(g gap) bool { return g.operand >= len(g.statement.Operands) })
	for _, g := range slices.Backward(gaps) {
		s := g.statement
		if widened[s] == nil {
			widened[s] = slices.Clone(s.Operands)
		}
		widened[s] = slices.Insert(widened[s], g.operand, Operand{Pos: s.Operands[g.operand].Pos})
		if form, _ := p.options.Vocabulary.Form(s.Verb, World); form.WorldAccepts == nil || len(widened[s]) > form.MaxOperands {
			return
		}
	}
	for s, operands := range widened {
		if form, _ := p.options.Vocabulary.Form(s.Verb, World); !form.WorldAccepts(operands) {
			return
		}
	}
	for _, g := range gaps {
		s := g.statement
		if operands := widened[s]; operands != nil {
			pos := s.Operands[g.operand].Pos
			s.Operands, widened[s] = operands, nil
			p.problems.Warnf(pos, "as in GPSS World, the blank after the comma is an empty operand: this runs as %s %s", s.Verb, statementRow(s).operands).
				Hint = "if that is not meant, remove the blank"
		}
	}
}
