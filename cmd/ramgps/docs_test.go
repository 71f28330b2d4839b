package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```")
	shellWord   = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"]+)+`)
	quotedPart  = regexp.MustCompile(`'([^']*)'|"([^"]*)"`)
	pageLink    = regexp.MustCompile(`\]\(([^):#]+)(?:#[^)]*)?\)`)
)

func manualPages(t *testing.T) map[string]string {
	t.Helper()
	paths, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	pages := map[string]string{}
	for _, path := range append(paths, "../../README.md") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = strings.ReplaceAll(string(text), "\r", "")
	}
	return pages
}

func TestLinksOfTheManual(t *testing.T) {
	for path, text := range manualPages(t) {
		for _, link := range pageLink.FindAllStringSubmatch(fencedBlock.ReplaceAllString(text, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}

// A block fenced with a file name is saved under that name. In a console block,
// each command must print the lines that follow it, in order; "..." is any lines.
func TestExamplesOfTheManual(t *testing.T) {
	for path, text := range manualPages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if err := os.CopyFS(filepath.Join(dir, "models"), os.DirFS("../../models")); err != nil {
				t.Fatal(err)
			}
			for _, block := range fencedBlock.FindAllStringSubmatch(text, -1) {
				if block[2] != "" {
					if err := os.WriteFile(filepath.Join(dir, block[2]), []byte(block[3]), 0o600); err != nil {
						t.Fatal(err)
					}
				}
				if block[1] != "console" {
					continue
				}
				for _, exchange := range strings.Split("\n"+strings.ReplaceAll(block[3], "\\\n", " "), "\n$ ")[1:] {
					command, want, _ := strings.Cut(exchange, "\n")
					checkExchange(t, dir, command, want)
				}
			}
		})
	}
}

func checkExchange(t *testing.T, dir, command, want string) {
	t.Helper()
	words := shellWord.FindAllString(command, -1)
	for i, word := range words {
		words[i] = quotedPart.ReplaceAllString(word, "$1$2")
	}
	if words[0] != "ramgps" {
		t.Fatalf("only ramgps can be run: %s", command)
	}
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if err != nil && (strings.TrimSpace(want) == "" || cmd.ProcessState.ExitCode() > 2) {
		t.Fatalf("%s: %v\n%s", command, err, output)
	}
	rest := squeezedLines(string(output))
	for _, line := range squeezedLines(want) {
		if line == "..." {
			continue
		}
		at := slices.Index(rest, line)
		if at < 0 {
			t.Errorf("%s does not print, in its place:\n%s\nIt prints:\n%s", command, line, output)
			return
		}
		rest = rest[at+1:]
	}
}

func squeezedLines(text string) []string {
	var lines []string
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 0 {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return lines
}
