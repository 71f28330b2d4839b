package blocks

import (
	"github.com/ramgps/ramgps/internal/ir"
	"github.com/ramgps/ramgps/lang"
)

func lifeVerbs() []*Verb {
	return family("Transactions", Block,
		&Verb{
			Name: "GENERATE", Example: "GENERATE 18,6",
			Help: "Creates transactions at intervals drawn as in ADVANCE. GENERATE ,,,n creates n at time 0.",
			Operands: []Operand{
				number("interval"), number("spread"), number("first time"), number("limit"), number("priority").absent("0"),
			},
			WorldAccepts: func(o []lang.Operand) bool { return o[0].Value != nil || len(o) > 3 && o[3].Value != nil },
			Check: func(in *ir.Instr) string {
				if in.Args[0] == nil && in.Args[3] == nil {
					return "GENERATE needs an interval (operand A) or a limit (operand D)"
				}
				return ""
			},
		},
		&Verb{
			Name: "TERMINATE", Example: "TERMINATE 1",
			Help:     "Destroys the transaction and lowers the termination count; the run ends when that reaches 0.",
			Operands: []Operand{number("count").absent("0")},
		},
		&Verb{
			Name: "ADVANCE", Example: "ADVANCE 16,4",
			Help: "Delays the transaction for a time, uniform within the spread on each side. " +
				"A spread written as a bare FN multiplies the time instead.",
			Operands: []Operand{number("time").absent("0"), number("spread")},
		},
		&Verb{
			Name: "PRIORITY", Example: "PRIORITY 2",
			Help:     "Sets the priority; higher goes first. With BU the transaction then yields to its new peers.",
			Operands: []Operand{number("priority").required(), keyword("yield", "BU", "BUFFER")},
		},
		&Verb{Name: "BUFFER", Example: "BUFFER", Help: "Lets every ready transaction of equal priority move first."},
		&Verb{
			Name: "MARK", Example: "MARK Arrived",
			Help:     "Stores the clock in a parameter, for MP; without one, in the mark time, for M1.",
			Operands: []Operand{parameter("parameter")},
		},
		&Verb{Name: "TRACE", Example: "TRACE", Help: "Prints each block that this transaction enters from now on."},
		&Verb{Name: "UNTRACE", Example: "UNTRACE", Help: "Ends the tracing of this transaction."},
	)
}
