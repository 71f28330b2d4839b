// Package slurm runs the shards of a saved study as job arrays.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ramgps/ramgps/internal/shell"
)

// rounds is how often a shard is submitted at most.
const rounds = 3

// Work is a study for the cluster.
type Work struct {
	Program, Dir string // absolute, and the same on every node
	Shards       int
	Jobs         int // of a task; 0 is as many as Slurm gives it
	Options      []string
	// Unfinished lists the shards, counting from 1, that the folder shows still to need work.
	Unfinished func() ([]int, error)
	// Poll is called now and then while tasks run.
	Poll   func() error
	Notify func(string)
}

// Run submits the unfinished shards, waits, and submits again those that were
// lost. It cancels its own jobs if ctx ends, or if it can no longer follow them.
func (w Work) Run(ctx context.Context) error {
	logs := filepath.Join(w.Dir, "logs")
	if err := os.MkdirAll(logs, 0o777); err != nil {
		return err
	}
	limit, err := arrayLimit()
	for round := 1; err == nil; round++ {
		var shards []int
		if shards, err = w.Unfinished(); err != nil || len(shards) == 0 {
			break
		}
		if round > rounds {
			w.Notify(fmt.Sprintf("%d of %d tasks were lost %d times, and are given up; their logs are in %s", len(shards), w.Shards, rounds, logs))
			break
		}
		if round > 1 {
			w.Notify(fmt.Sprintf("%d of %d tasks did not finish, and are submitted again", len(shards), w.Shards))
		}
		err = w.round(ctx, shards, limit, logs)
	}
	return err
}

func (w Work) round(ctx context.Context, shards []int, limit int, logs string) (err error) {
	var jobs []job
	defer func() {
		for _, j := range jobs {
			if failure := j.cancel(); failure != nil {
				w.Notify(fmt.Sprintf("job %s may still be running: %v", j.id, failure))
			}
		}
		if len(jobs) > 0 { // a task saves what it has finished as it goes down
			grace, cancel := context.WithTimeout(context.Background(), 10*time.Second)
			defer cancel()
			_ = w.await(grace, &jobs)
		}
	}()
	// sbatch reads % and \ in this path as a pattern, so such a path is left to the script.
	output := filepath.Join(logs, "%A_%a.log")
	if strings.ContainsAny(logs, `%\`) {
		output = os.DevNull
	}
	for part := range slices.Chunk(shards, limit) {
		if err := ctx.Err(); err != nil {
			return err
		}
		j, err := submit(w.script(part, logs), slices.Concat(
			[]string{"--job-name=ramgps", "--output=" + output, "--open-mode=append"}, w.Options,
			[]string{"--parsable", fmt.Sprintf("--array=0-%d", len(part)-1)}))
		if err != nil {
			return err
		}
		jobs = append(jobs, j)
		w.Notify(fmt.Sprintf("submitted job %s, an array of %d", j.id, len(part)))
	}
	return w.await(ctx, &jobs)
}

// script runs the shard whose place in the list is the task's number. It may be run twice, as when Slurm requeues it.
func (w Work) script(shards []int, logs string) string {
	jobs := `"${SLURM_CPUS_PER_TASK:-1}"`
	if w.Jobs > 0 {
		jobs = strconv.Itoa(w.Jobs)
	}
	return fmt.Sprintf(`#!/bin/sh
exec >>%s/"${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log" 2>&1
set -- %s
shift "$SLURM_ARRAY_TASK_ID"
exec %s --jobs %s --shard "$1/%d"
`, shell.Join([]string{logs}), strings.Trim(fmt.Sprint(shards), "[]"), shell.Join([]string{w.Program, "resume", w.Dir}), jobs, w.Shards)
}

// await strikes jobs off the list as they end. It asks less and less often, to spare the controller.
func (w Work) await(ctx context.Context, jobs *[]job) error {
	const patience = 10 * time.Minute
	began, answered := time.Now(), time.Now()
	for len(*jobs) > 0 {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(max(time.Since(began)/10, 500*time.Millisecond), 30*time.Second)):
		}
		var failure error
		*jobs = slices.DeleteFunc(*jobs, func(j job) bool {
			active, err := j.active()
			failure = errors.Join(failure, err)
			return !active && err == nil
		})
		if failure == nil {
			answered = time.Now()
		} else if time.Since(answered) > patience {
			return failure
		}
		if err := w.Poll(); err != nil {
			return err
		}
	}
	return nil
}
