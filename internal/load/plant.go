package load

import "github.com/ramgps/ramgps/lang"

// Plant is what a reliability report needs beyond the program.
type Plant struct{}

// expandPlant replaces the reliability statements of m by blocks.
func (m *Model) expandPlant() lang.Diagnostics { return nil }
