package blocks

import "github.com/ramgps/ramgps/internal/ir"

func facilityVerbs() []*Verb {
	facility := []Operand{entity(ir.Facility)}
	return family("Facilities", Block,
		&Verb{Name: "SEIZE", Example: "SEIZE Barber", Operands: facility, Help: "Takes a facility, waiting by priority while it is owned or unavailable."},
		&Verb{Name: "RELEASE", Example: "RELEASE Barber", Operands: facility, Help: "Gives a facility up; the next in line takes it at once."},
		&Verb{
			Name: "PREEMPT", Example: "PREEMPT Fitter,PR",
			Help: "Takes a facility from its owner: with PR only from a lower priority, without it unless the owner " +
				"preempted too. The victim's delay stands still until it gets the facility back; it may be sent to a " +
				"block, told its time left, and with RE lose its claim.",
			Operands: []Operand{
				entity(ir.Facility), keyword("mode", "PR"), block("victim's block"), parameter("parameter for time left"),
				keyword("removal", "RE"),
			},
			Check: func(in *ir.Instr) string {
				if in.Args[4] != nil && in.Args[2] == nil {
					return "PREEMPT with RE needs a block for the victim as operand C"
				}
				return ""
			},
		},
		&Verb{Name: "RETURN", Example: "RETURN Fitter", Operands: facility, Help: "The same as RELEASE."},
		&Verb{
			Name: "FUNAVAIL", Example: "FUNAVAIL Machine",
			Help: "Makes a facility unavailable. The owner (B, C, D), the preempted (E, F) and the waiting (G, H) are " +
				"suspended until FAVAIL; or with CO carry on; or with RE lose their claim and go to a block.",
			Operands: []Operand{
				entity(ir.Facility),
				keyword("owner", "CO", "RE"), block("owner's block"), parameter("parameter for time left"),
				keyword("preempted", "CO", "RE"), block("their block"),
				keyword("waiting", "CO", "RE"), block("their block"),
			},
			Check: func(in *ir.Instr) string {
				switch {
				case in.Args[1].Is("RE") && in.Args[2] == nil:
					return "FUNAVAIL with RE as operand B needs a block as operand C"
				case in.Args[6].Is("RE") != (in.Args[7] != nil):
					return "FUNAVAIL takes RE as operand G and a block as operand H together, or neither"
				}
				return ""
			},
		},
		&Verb{Name: "FAVAIL", Example: "FAVAIL Machine", Operands: facility, Help: "Makes a facility available again."},
	)
}

func storageVerbs() []*Verb {
	storage := []Operand{entity(ir.Storage)}
	units := []Operand{entity(ir.Storage), number("units").absent("1")}
	return family("Storages", Block,
		&Verb{Name: "ENTER", Example: "ENTER Fitters", Operands: units, Help: "Takes units of a storage, waiting until enough are free."},
		&Verb{
			Name: "AWAIT", Example: "AWAIT Fitters,1,Jobs", Extension: true,
			Help: "QUEUE, ENTER and DEPART in one. It takes the units at once if they are free. Otherwise it joins the queue: " +
				"last, first, or by a rising value. Freed units go to the head of the queue only, after any who wait at ENTER.",
			Operands: []Operand{entity(ir.Storage), number("units").absent("1"), entity(ir.Queue), number("order").or("FIFO", "LIFO").absent("FIFO")},
		},
		&Verb{
			Name: "POLL", Role: Command, Example: "POLL Fitters,Urgent,Jobs", Extension: true, Repeats: true,
			Help:     "Sets the order in which a storage serves its queues of AWAIT. Others follow, in the order in which one first waited there.",
			Operands: []Operand{entity(ir.Storage), entity(ir.Queue)},
		},
		&Verb{Name: "LEAVE", Example: "LEAVE Fitters", Operands: units, Help: "Frees units; every waiting request that now fits takes its units at once."},
		&Verb{Name: "SUNAVAIL", Example: "SUNAVAIL Fitters", Operands: storage, Help: "Makes ENTER refuse; holders may still LEAVE."},
		&Verb{Name: "SAVAIL", Example: "SAVAIL Fitters", Operands: storage, Help: "Makes a storage available again."},
		&Verb{
			Name: "CAPACITY", Example: "CAPACITY Fitters-,1", Extension: true,
			Help:     "Sets, raises or lowers the capacity of a storage, never below 0. Units in use stay in use until they LEAVE.",
			Operands: []Operand{entity(ir.Storage).signed(), number("units").required()},
		},
	)
}
