package cli

import (
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/ramgps/ramgps/internal/atomicfile"
	"github.com/ramgps/ramgps/internal/load"
	"github.com/ramgps/ramgps/internal/saved"
)

// write sends text to standard output.
func (c *console) write(text string) error {
	_, err := io.WriteString(c.out, text)
	return err
}

// writeModel sends text that was made from the source to the file at path, whole
// or not at all, or to standard output if path is empty.
func (c *console) writeModel(source *load.Source, path, text string) error {
	if path == "" {
		return c.write(text)
	}
	file, err := createBeside(source, path)
	if err != nil {
		return err
	}
	return file.Finish([]byte(text))
}

// createBeside begins a file that must not take the place of the model.
func createBeside(source *load.Source, path string) (*atomicfile.File, error) {
	if readsFile(source, path) {
		return nil, usagef("%s would write over the model itself; give another name", path)
	}
	if filepath.Base(path) == saved.ManifestName {
		return nil, usagef("%s is the name under which a study is saved; give the report another", path)
	}
	return atomicfile.Create(path)
}

// readsFile reports whether path is, by any name, the source's file or one that it includes.
func readsFile(source *load.Source, path string) bool {
	target, err := os.Stat(path)
	if err != nil {
		return false
	}
	names := []string{source.Path}
	for _, s := range source.Statements {
		if file := s.Pos.File; file != nil && file != source.File && !slices.Contains(names, file.Name) {
			names = append(names, file.Name)
		}
	}
	return slices.ContainsFunc(names, func(name string) bool {
		info, err := os.Stat(name)
		return err == nil && os.SameFile(info, target)
	})
}
