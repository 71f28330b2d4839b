package load_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ramgps/ramgps/internal/load"
	"github.com/ramgps/ramgps/vm"
)

const secret = "Secret EQU 1\n"

// layOut makes a model's folder, with links, beside a folder that is not its own.
func layOut(t *testing.T) (own, other string) {
	t.Helper()
	root := t.TempDir()
	own, other = filepath.Join(root, "model"), filepath.Join(root, "model-other")
	for path, text := range map[string]string{
		filepath.Join(other, "secret.txt"): secret, filepath.Join(own, "Data", "Part.txt"): "Part EQU 2\n",
		filepath.Join(own, ".profile"): secret, filepath.Join(own, "self.txt"): `INCLUDE "self.txt"`,
	} {
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, target := range map[string]string{
		"out.txt": filepath.Join(other, "secret.txt"), "out": other, "dangling.txt": filepath.Join(other, "new.txt"),
		"in.txt": filepath.Join("Data", "Part.txt"), "notes.txt": ".profile",
	} {
		if err := os.Symlink(target, filepath.Join(own, name)); err != nil {
			t.Skip("links cannot be made here:", err)
		}
	}
	return own, other
}

// runIn saves a model in dir and runs it, and returns what went wrong, or "".
func runIn(t *testing.T, dir, text string, o load.Options) string {
	t.Helper()
	path := filepath.Join(dir, "model.rgps")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	model, problems := load.Load(path, o, load.Changes{})
	if problems.HasErrors() {
		return problems.Error()
	}
	if err := vm.New(model.Program, model.MachineOptions()).Run(); err != nil {
		return err.Error()
	}
	return ""
}

const job = "GENERATE 1\n%\nTERMINATE 1\nSTART 1"

var (
	readers = []string{`INCLUDE "FILE"`, strings.Replace(job, "%", "OPEN \"FILE\"\nREAD 1", 1), `SHOW GetWord("FILE")`}
	writers = []string{strings.Replace(job, "%", "OPEN \"FILE\"\nWRITE \"text\"\nCLOSE", 1), `SHOW PutLine("FILE","text")`}
)

func TestAModelReadsOnlyInItsFolder(t *testing.T) {
	own, other := layOut(t)
	const outside = "outside the model's folder"
	for name, want := range map[string]string{
		"Data/Part.txt": "", `DATA\part.TXT`: "", "in.txt": "", "../model/in.txt": "",
		"../model-other/secret.txt": outside, `..\model-other\secret.txt`: outside, filepath.Join(other, "secret.txt"): outside,
		"out.txt": outside, "OUT.TXT": outside, "out/secret.txt": outside, "Data": "not a plain file", "absent.txt": "absent.txt",
	} {
		for _, text := range readers {
			if got := runIn(t, own, strings.ReplaceAll(text, "FILE", name), load.Options{}); !strings.Contains(got, want) || (got == "") != (want == "") {
				t.Errorf("%s in %q: got %q, want %q", name, text, got, want)
			}
		}
	}
}

func TestAModelWritesOnlyInItsFolder(t *testing.T) {
	own, other := layOut(t)
	const outside = "outside the model's folder"
	for name, want := range map[string]string{
		"new.txt": "", "Data/new.txt": "", "../model-other/new.txt": outside, "out.txt": outside, "out/new.txt": outside,
		"dangling.txt": "dangling.txt", "model.rgps": "the model itself", ".profile": "hidden file", "notes.txt": "hidden file",
	} {
		for _, text := range writers {
			if got := runIn(t, own, strings.ReplaceAll(text, "FILE", name), load.Options{}); !strings.Contains(got, want) || (got == "") != (want == "") {
				t.Errorf("%s in %q: got %q, want %q", name, text, got, want)
			}
		}
	}
	for _, path := range []string{filepath.Join(other, "secret.txt"), filepath.Join(own, ".profile")} {
		if text, _ := os.ReadFile(path); string(text) != secret {
			t.Errorf("%s now holds %q", path, text)
		}
	}
	if entries, _ := os.ReadDir(other); len(entries) != 1 {
		t.Errorf("the other folder now holds %v", entries)
	}
}

func TestAnotherFolderCanBeAllowed(t *testing.T) {
	own, other := layOut(t)
	for _, text := range slices.Concat(readers, writers) {
		if got := runIn(t, own, strings.ReplaceAll(text, "FILE", "out.txt"), load.Options{AllowDirs: []string{other}}); got != "" {
			t.Errorf("%q: %s", text, got)
		}
	}
}

func TestOtherRefusals(t *testing.T) {
	own, _ := layOut(t)
	for text, want := range map[string]string{
		`INCLUDE "self.txt"`:            "a file may be including itself",
		`SHOW Call("tool.exe","Start")`: "calls into an external program",
	} {
		if got := runIn(t, own, text, load.Options{}); !strings.Contains(got, want) {
			t.Errorf("%s: got %q", text, got)
		}
	}
}
