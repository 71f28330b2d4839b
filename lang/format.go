package lang

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// A row is one line of a listing: either columns to align, or text to keep.
type row struct {
	label, verb, operands, comment string
	verbatim                       string
}

func (p *parser) noteRow(s *scanner, r row) {
	if p.rows != nil {
		p.rows[s.number-1] = r
	}
}

// Format aligns the columns of a file. Operands, comments, procedures and the
// points of functions stay as they are written. A file with errors is refused.
func Format(file *File, o Options) (string, Diagnostics) {
	p := &parser{file: file, options: o, rows: map[int]row{}}
	if p.parse(); p.problems.HasErrors() {
		return "", p.problems.Sorted()
	}
	rows := make([]row, len(file.Lines))
	for i, line := range file.Lines {
		r, isStatement := p.rows[i]
		if rows[i] = r; !isStatement {
			rows[i].verbatim = strings.TrimRight(line, " \t")
		}
	}
	text := layOut(rows)
	if pos, differs := firstDifference(p.statements, NewFile(file.Name, text), o); differs {
		return "", Diagnostics{{Pos: pos, Message: "this statement would read differently once aligned", Hint: "put a blank after its verb, and a ; before its comment"}}
	}
	return text, nil
}

// firstDifference finds a statement that the aligned file does not repeat. In
// GPSS World's syntax a blank can decide what is an operand and what a comment.
func firstDifference(statements []*Statement, aligned *File, o Options) (Pos, bool) {
	meaning := func(s *Statement) string {
		bare := *s
		if bare.Comment = ""; s.Procedure != nil {
			bare.Procedure = &Procedure{Name: s.Procedure.Name, Params: s.Procedure.Params, Body: s.Procedure.Body}
		}
		return Print([]*Statement{&bare})
	}
	again, _ := Parse(aligned, o)
	for i, s := range statements {
		if i >= len(again) || meaning(s) != meaning(again[i]) {
			return s.Pos, true
		}
	}
	return Pos{}, false
}

// Print writes statements as .rgps text.
func Print(statements []*Statement) string {
	var rows []row
	for _, s := range statements {
		p := &printer{}
		switch {
		case s.Verb == "":
			rows = append(rows, row{verbatim: s.Comment})
		case s.Procedure != nil:
			p.procedure(s.Verb, s.Procedure)
			rows = append(rows, row{verbatim: strings.TrimSpace(p.String() + " " + s.Comment)})
		default:
			rows = append(append(rows, statementRow(s)), pointRows(s.Points)...)
		}
	}
	return layOut(rows)
}

func isName(e Expr) bool {
	_, is := e.(*Name)
	return is
}

func statementRow(s *Statement) row {
	var p printer
	operands := s.Operands
	if s.Verb == "FUNCTION" && len(operands) == 2 && isName(operands[1].Value) { // C1 is a type here
		operands = []Operand{operands[0], {Value: &SNA{Class: operands[1].Value.(*Name).Text}}}
	}
	p.operands(operands)
	r := row{verb: strings.TrimSpace(s.Verb + " " + s.Operator), operands: p.String(), comment: asComment(s.Comment)}
	if s.Label != nil {
		r.label = printName(s.Label.Text)
	}
	return r
}

func pointRows(points []Point) (rows []row) {
	const perLine = 8
	for line := range slices.Chunk(points, perLine) {
		var p printer
		for i, point := range line {
			if i > 0 {
				p.write("/")
			}
			p.expr(point.X, Multiply.rank())
			p.write(",")
			p.expr(point.Y, Multiply.rank())
		}
		rows = append(rows, row{verbatim: p.String()})
	}
	return rows
}

// layOut aligns rows. A field too wide for its column pushes only its own row.
func layOut(rows []row) string {
	const widestLabel, narrowestOperands, widestOperands = 20, 14, 40
	labels, verbs := 7, 9
	for _, r := range rows {
		if width := utf8.RuneCountInString(r.label); width <= widestLabel {
			labels = max(labels, width)
		}
		verbs = max(verbs, len(r.verb))
	}
	var text strings.Builder
	for len(rows) > 0 { // comments line up within a paragraph
		n, operands := 1, narrowestOperands
		for n < len(rows) && rows[n] != (row{}) {
			n++
		}
		for _, r := range rows[:n] {
			if width := utf8.RuneCountInString(r.operands); width <= widestOperands && r.comment != "" {
				operands = max(operands, width)
			}
		}
		for _, r := range rows[:n] {
			line := r.verbatim
			if r != (row{verbatim: line}) {
				line = strings.TrimRight(padded(r.label, labels)+padded(r.verb, verbs)+padded(r.operands, operands)+r.comment, " ")
			}
			text.WriteString(line + "\n")
		}
		rows = rows[n:]
	}
	return text.String()
}

func padded(field string, width int) string {
	return field + strings.Repeat(" ", max(width-utf8.RuneCountInString(field), 0)+2)
}
