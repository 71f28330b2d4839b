package vm

import (
	"github.com/ramgps/ramgps/internal/figure"
	"github.com/ramgps/ramgps/internal/view"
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

func (m *Machine) appendPlantHistograms(list []figure.Histogram) []figure.Histogram { return list }

// OnPlantEvent sets a function to call at each change in the plant. Nil removes it.
func (m *Machine) OnPlantEvent(func(view.PlantEvent)) {}
