package vm_test

import (
	"strings"
	"testing"

	"github.com/ramgps/ramgps/vm"
)

func TestWhatTransactionsCarryIsBounded(t *testing.T) {
	for _, carry := range []string{"ASSIGN (P1+1),1", "QUEUE P1", "JOIN P1", "ASSIGN 2,1\nSPLIT 1,Stay"} {
		for stay, fits := range map[string]bool{"2": true, "1e6": false} {
			text := "GENERATE 1\nASSIGN 1,20\nMore " + carry +
				"\nLOOP 1,More\nStay ADVANCE " + stay + "\nTERMINATE\nGENERATE 500\nTERMINATE 1\nSTART 1"
			err := vm.New(mustBuild(t, text).Program, vm.Options{Limits: vm.Limits{Cells: 1000}}).Run()
			if fits && err != nil || !fits && (err == nil || !strings.Contains(err.Error(), "--max-cells")) {
				t.Errorf("%v\n%s", err, text)
			}
		}
	}
}

func TestACostlyStepCountsInFull(t *testing.T) {
	model := mustBuild(t, `
PROCEDURE Spin() BEGIN
Again: TEMPORARY MATRIX Grid[2000,1000]; Rounds = Rounds + 1; GOTO Again;
END;
Rounds EQU 0
       SHOW Spin()`)
	m := vm.New(model.Program, vm.Options{Limits: vm.Limits{Standstill: 500_000}})
	err := m.Run()
	if rounds := evaluate(t, model, m, "Rounds"); err == nil || rounds > 6 { // of 125,000 steps each
		t.Errorf("%v after %v rounds", err, rounds)
	}
}
