package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// slurmTasks returns a function that lists the tasks of that name which are in the given states.
func slurmTasks(t *testing.T, name string) func(states string) []string {
	t.Helper()
	if os.Getenv("RAMGPS_TEST_SLURM") == "" { // a real cluster is not for tests
		skip(t, "there is no Slurm for tests; .ci/slurm starts one")
	}
	return func(states string) []string {
		output, err := exec.Command("squeue", "--noheader", "--array", "--format=%i", "--name="+name, "--states="+states).Output()
		if err != nil {
			t.Fatal(err)
		}
		return strings.Fields(string(output))
	}
}

func TestSlurmResubmitsACancelledTask(t *testing.T) {
	tasks := slurmTasks(t, "lost")
	const runs = 20_000
	dir := filepath.Join(t.TempDir(), `it's a "study" $HOME 5%`)
	p := launch(t, sweepOf(runs, "--save", dir, "--slurm", "4", "--sbatch=--job-name=lost")...)
	p.await(t, func() bool { return chunkFiles(dir) > 0 })
	running := tasks("RUNNING")
	if len(running) == 0 {
		t.Fatal("every task has finished already")
	}
	if output, err := exec.Command("scancel", running[len(running)-1]).CombinedOutput(); err != nil {
		t.Fatal(err, string(output))
	}
	if p.finish(t, 0) != launch(t, sweepOf(runs)...).finish(t, 0) {
		t.Error("the study differs from the plain one")
	}
	if said := p.err.String(); !strings.Contains(said, "1 of 4 tasks did not finish") || strings.Count(said, "submitted job") != 3 {
		t.Errorf("want two arrays and then one more:\n%s", said)
	}
}

func TestInterruptCancelsOnlyItsOwnTasks(t *testing.T) {
	tasks, others := slurmTasks(t, "halted"), slurmTasks(t, "other")
	if output, err := exec.Command("sbatch", "--job-name=other", "--hold", "--output="+os.DevNull, "--wrap=true").CombinedOutput(); err != nil {
		t.Fatal(err, string(output))
	}
	t.Cleanup(func() { _ = exec.Command("scancel", "--name=other").Run() })
	dir := t.TempDir()
	p := launch(t, sweepOf(1e8, "--save", dir, "--slurm", "2", "--sbatch=--job-name=halted")...)
	p.await(t, func() bool { return chunkFiles(dir) > 0 })
	if err := p.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if text := p.finish(t, 130); !strings.Contains(text, `"partial"`) || !strings.Contains(text, "system.availability") {
		t.Error(text)
	}
	if left := tasks("PENDING,RUNNING"); len(left) > 0 || len(others("PENDING")) != 1 {
		t.Errorf("its own tasks %v are left, or another's was cancelled", left)
	}
}
