// Package atomicfile writes files whole or not at all.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// A File is written beside its destination, and takes its place on Commit.
type File struct {
	*os.File
	name   string // as the user gave it
	target string // empty for a device or a pipe, which is written directly
}

// Create begins a file, so that a bad path is found before the work is done.
func Create(path string) (*File, error) {
	target, mode := path, fs.FileMode(0o666)
	info, err := os.Stat(path)
	exists := err == nil
	if exists && !info.Mode().IsRegular() {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		return &File{File: file, name: path}, Describe(path, err)
	}
	if exists {
		if target, err = filepath.EvalSymlinks(path); err != nil {
			return nil, Describe(path, err)
		}
		if mode = info.Mode().Perm(); mode&0o200 == 0 {
			return nil, Describe(path, fs.ErrPermission)
		}
	}
	file, err := os.OpenFile(temporaryBeside(target), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return &File{File: file, name: path, target: target}, Describe(path, err)
}

// Commit puts the file in place.
func (f *File) Commit() error {
	if f.target == "" {
		return Describe(f.name, f.Close())
	}
	err := errors.Join(f.Sync(), f.Close())
	if err == nil {
		err = os.Rename(f.Name(), f.target)
	}
	f.Discard()
	return Describe(f.name, err)
}

// Discard leaves the destination as it was. It does nothing after Commit.
func (f *File) Discard() {
	_ = f.Close()
	if f.target != "" {
		_ = os.Remove(f.Name())
	}
}

// Finish writes the parts and commits the file.
func (f *File) Finish(parts ...[]byte) error {
	for _, part := range parts {
		if _, err := f.Write(part); err != nil {
			f.Discard()
			return Describe(f.name, err)
		}
	}
	return f.Commit()
}

// Write replaces the file at path by the parts.
func Write(path string, parts ...[]byte) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	return f.Finish(parts...)
}

// WriteNew makes a file that must not exist yet, even if another process is making it too.
func WriteNew(path string, parts ...[]byte) error {
	draft := temporaryBeside(path)
	defer func() { _ = os.Remove(draft) }()
	if err := Write(draft, parts...); err != nil {
		return Describe(path, errors.Unwrap(err))
	}
	err := os.Link(draft, path)
	if _, statErr := os.Lstat(path); err != nil && statErr != nil { // the file system has no links
		err = os.Rename(draft, path)
	} else if err != nil {
		err = fs.ErrExist
	}
	return Describe(path, err)
}

func temporaryBeside(path string) string {
	return filepath.Join(filepath.Dir(path), ".ramgps-"+rand.Text()[:12]+".tmp")
}

// Describe words an error in writing the file at path.
func Describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathError := new(fs.PathError); errors.As(err, &pathError) {
		err = pathError.Err // it would name the temporary file
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
