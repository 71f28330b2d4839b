// Package models holds the example models that the program carries with it.
package models

import (
	"embed"
	"fmt"
	"path"
	"strings"
)

//go:embed *.rgps
var files embed.FS

// Names lists the examples, without the extension .rgps.
func Names() []string {
	entries, _ := files.ReadDir(".") // the root of an embedded tree always reads
	var names []string
	for _, entry := range entries {
		names = append(names, strings.TrimSuffix(entry.Name(), ".rgps"))
	}
	return names
}

// FileName returns the name of an example's file.
func FileName(name string) string {
	if path.Ext(name) == "" {
		return name + ".rgps"
	}
	return name
}

// Text returns an example, named with or without its extension.
func Text(name string) ([]byte, error) {
	text, err := files.ReadFile(FileName(name))
	if err != nil {
		return nil, fmt.Errorf("there is no example %s", name)
	}
	return text, nil
}
