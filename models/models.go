// Package models holds the example models that the program carries with it.
package models

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"strings"
)

//go:embed *.rgps *.slam
var files embed.FS

// Names lists the examples, without their extensions.
func Names() []string {
	entries, _ := files.ReadDir(".") // the root of an embedded tree always reads
	var names []string
	for _, entry := range entries {
		names = append(names, strings.TrimSuffix(entry.Name(), path.Ext(entry.Name())))
	}
	return names
}

// FileName returns the name of an example's file.
func FileName(name string) string {
	if path.Ext(name) != "" {
		return name
	}
	if _, err := fs.Stat(files, name+".slam"); err == nil {
		return name + ".slam"
	}
	return name + ".rgps"
}

// Text returns an example, named with or without its extension.
func Text(name string) ([]byte, error) {
	text, err := files.ReadFile(FileName(name))
	if err != nil {
		return nil, fmt.Errorf("there is no example %s", name)
	}
	return text, nil
}
