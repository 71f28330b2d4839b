package vm_test

import (
	"errors"
	"math"
	"testing"

	"github.com/ramgps/ramgps/vm"
)

// FuzzRun holds that whatever compiles ends in a result, a fault or an
// interrupt, and never gives an infinite figure.
func FuzzRun(f *testing.F) {
	for _, c := range modelCases(f) {
		f.Add(c.text)
	}
	f.Add(randomModel(1))
	f.Fuzz(func(t *testing.T, text string) {
		model, problems := build(text, t.TempDir(), false)
		if problems.HasErrors() {
			return
		}
		o := model.MachineOptions()
		o.Files = nil
		o.Limits = vm.Limits{Transactions: 2000, Entities: 500, Cells: 10_000, StringLength: 1000, Depth: 50, Standstill: 50_000}
		o.Poll = func(*vm.Machine) bool { return true }
		o.Report = func(m *vm.Machine, _ bool) { m.Snapshot(true) }
		m := vm.New(model.Program, o)
		err := m.Run()
		if fault := new(vm.Fault); errors.As(err, &fault) && fault.Message == "" {
			t.Error("a fault with no message")
		}
		m.Snapshot(true)
		for _, figure := range m.Figures(nil) {
			if math.IsInf(figure.Value, 0) {
				t.Errorf("%s is infinite", figure.Name)
			}
		}
	})
}
