package blocks

func plantVerbs() []*Verb { return nil }
