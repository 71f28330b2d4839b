package vm

import (
	"github.com/ramgps/ramgps/internal/figure"
)

// A plant is the state behind the reliability blocks.
type plant struct{}

func plantBlocks() map[string]behaviour   { return nil }
func plantCommands() map[string]commander { return nil }

// reset forgets the plant, before a replication.
func (p *plant) reset() {}

// clear is the plant's part of CLEAR.
func (p *plant) clear() {}

// restart is the plant's part of RESET.
func (p *plant) restart(float64) {}

func (m *Machine) appendPlantFigures(figures []figure.Figure) []figure.Figure { return figures }
