package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"

	"github.com/ramgps/ramgps/internal/figure"
	"github.com/ramgps/ramgps/internal/load"
	"github.com/ramgps/ramgps/internal/report"
	"github.com/ramgps/ramgps/lang"
	"github.com/ramgps/ramgps/vm"
)

func init() {
	register("run", 10, "Run a model and print its report.", func() command { return &runCommand{} })
}

type runCommand struct {
	Model  string   `arg:"" help:"A file, example:NAME, or - for standard input."`
	Set    []string `sep:"none" placeholder:"NAME=VALUE" help:"Override an EQU."`
	Start  int64    `placeholder:"N" help:"START N, where the model has none or in place of its last."`
	Seed   uint64   `placeholder:"N" help:"Choose other random numbers."`
	Chains bool     `help:"List the current and future events chains."`
	Format string   `enum:"text,json" default:"text" help:"text or json."`
	Output string   `short:"o" placeholder:"FILE" help:"Write the report there."`
	ReadFlags
	LimitFlags
}

func (r *runCommand) run(c *console) error {
	source, err := c.read(r.Model, r.ReadFlags)
	if err != nil {
		return err
	}
	set, err := settings(source, r.Set)
	if err != nil {
		return err
	}
	model, problems := source.Build(load.Changes{Set: set, Start: r.Start})
	if err := errors.Join(c.report(problems)); err != nil {
		return err
	}
	if err := model.CheckRunnable(); err != nil {
		return err
	}
	ctx, stop := interruptible()
	defer stop()
	var text bytes.Buffer
	var figures []figure.Figure
	subtitle := fmt.Sprintf("dialect %s, generator %s, seed %d", model.Program.Dialect.Name, model.Program.Generator, r.Seed)
	o := model.MachineOptions()
	o.Limits, o.Output = r.limits(), &text
	o.Poll = func(*vm.Machine) bool { return ctx.Err() != nil }
	o.Warn = func(d lang.Diagnostic) { fmt.Fprintln(c.err, d.Error()) }
	o.Report = func(m *vm.Machine, chains bool) {
		figures = m.Figures(figures[:0])
		if r.Format == "text" {
			report.Standard(&text, filepath.Base(source.File.Name), subtitle, m.Snapshot(chains || r.Chains))
		}
	}
	m := vm.New(model.Program, o)
	m.Reset(r.Seed, 0)
	err = m.Run()
	if errors.Is(err, vm.ErrInterrupted) {
		subtitle = "PARTIAL: interrupted; " + subtitle
		o.Report(m, false)
	}
	if r.Format == "json" {
		results := map[string]map[string]float64{}
		for _, f := range figures {
			if !math.IsNaN(f.Value) {
				results[f.Name] = map[string]float64{"value": f.Value}
			}
		}
		text.Reset()
		err = errors.Join(err, json.NewEncoder(&text).Encode(struct {
			Results map[string]map[string]float64 `json:"results"`
		}{results}))
	}
	return errors.Join(err, c.write(r.Output, text.String()))
}
