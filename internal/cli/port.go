package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ramgps/ramgps/internal/ir"
	"github.com/ramgps/ramgps/internal/load"
	"github.com/ramgps/ramgps/internal/port"
	"github.com/ramgps/ramgps/lang"
)

func init() {
	register("port", 60, "Write a GPSS World, GPSS/H or SLAM model as .rgps.", func() command { return &portCommand{} })
}

type portCommand struct {
	Model  string `arg:"" help:"A file, or - for standard input (with --dialect)."`
	Output string `type:"named" short:"o" placeholder:"FILE" help:"Write the .rgps file there, and not to standard output."`
	Start  int64  `placeholder:"N" help:"START N, where the model has none or in place of its last."`
	ReadFlags
}

func (p *portCommand) run(c *console) error {
	if p.Start < 0 {
		return usagef("--start needs a count of 1 or more")
	}
	source, err := c.read(p.Model, p.ReadFlags)
	if err != nil {
		return err
	}
	if source.Origin == ir.RGPS.Name {
		return usagef("%s is read as .rgps already\nhint: ramgps fmt tidies it; --dialect names another origin", source.File.Name)
	}
	if p.Output != "" && readsFile(source, p.Output) {
		return usagef("-o %s would write over the model; give another name", p.Output)
	}
	model, problems := source.Build(load.Changes{Start: p.Start})
	if extension := filepath.Ext(p.Output); extension != "" && !strings.EqualFold(extension, ".rgps") {
		problems.Warnf(lang.Pos{}, "%s will be read as .rgps only if its name ends in .rgps", p.Output)
	}
	if err := c.report(problems); err != nil {
		return err
	}
	text, err := port.Text(model)
	if err != nil {
		return err
	}
	return c.write(p.Output, text)
}

// readsFile reports whether path is, by any name, the source's file or one that it includes.
func readsFile(source *load.Source, path string) bool {
	target, err := os.Stat(path)
	if err != nil {
		return false
	}
	files := []*lang.File{source.File}
	for _, s := range source.Statements {
		if s.Pos.File != nil && !slices.Contains(files, s.Pos.File) {
			files = append(files, s.Pos.File)
		}
	}
	return slices.ContainsFunc(files, func(file *lang.File) bool {
		info, err := os.Stat(file.Name)
		return err == nil && os.SameFile(info, target)
	})
}
