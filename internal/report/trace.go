package report

import (
	"fmt"
	"strings"

	"github.com/ramgps/ramgps/internal/ir"
	"github.com/ramgps/ramgps/internal/view"
	"github.com/ramgps/ramgps/lang"
)

// A Tracer describes the block entries of one program.
type Tracer struct {
	program *ir.Program
	texts   []string // of the blocks, as each is first needed
}

// NewTracer returns a tracer for the program.
func NewTracer(p *ir.Program) *Tracer { return &Tracer{p, make([]string, len(p.Blocks))} }

// Line is one line of a trace, without its end.
func (t *Tracer) Line(e view.Entry) string {
	return fmt.Sprintf("%12.3f  xn %-5d line %-4d %s", e.Clock, e.Transaction, t.program.Blocks[e.Block-1].Statement.Pos.Line, t.Block(e.Block))
}

// Block is the statement of block n, without its label and comment.
func (t *Tracer) Block(n int) string {
	if t.texts[n-1] == "" {
		bare := *t.program.Blocks[n-1].Statement
		bare.Label, bare.Comment = nil, ""
		t.texts[n-1] = strings.Map(printable, strings.Join(strings.Fields(lang.Print([]*lang.Statement{&bare})), " "))
	}
	return t.texts[n-1]
}
