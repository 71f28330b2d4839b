package repl

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"github.com/chzyer/readline"
)

// A script is input with nobody to prompt or to ask.
type script struct{ lines *bufio.Scanner }

func newScript(r io.Reader) script {
	const longestLine = 1 << 20
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, longestLine)
	return script{lines}
}

func (s script) readLine(_, _ string) (string, error) {
	if !s.lines.Scan() {
		if errors.Is(s.lines.Err(), bufio.ErrTooLong) {
			return "", errors.New("a line of the input is longer than 1 MiB")
		}
		return "", cmp.Or(s.lines.Err(), io.EOF)
	}
	return strings.TrimPrefix(s.lines.Text(), "\uFEFF"), nil
}

func (script) confirm(string) (bool, error) { return false, io.EOF }

func (script) wasPrepared() bool { return true }

type terminal struct {
	editor *readline.Instance
	last   string      // in the history
	pasted bool        // the last line was there before its prompt
	gone   atomic.Bool // the terminal has been closed
}

func openTerminal(o Options, completer readline.AutoCompleter) (*terminal, error) {
	t := &terminal{}
	var err error
	t.editor, err = readline.NewEx(&readline.Config{
		Stdin: readline.NewCancelableStdin(keyboard{t}), AutoComplete: completer, InterruptPrompt: "^C", EOFPrompt: "\n",
		HistoryFile: privateFile(o.History), HistoryLimit: 5000, HistorySearchFold: true, DisableAutoSaveHistory: true,
		FuncGetWidth: screenWidth,
	})
	return t, err
}

// screenWidth guesses where the terminal does not tell, or there would be no completion and no search.
func screenWidth() int {
	if width := readline.GetScreenWidth(); width > 0 {
		return width
	}
	return 80
}

// privateFile makes sure of a file that only the user can read, or returns "".
func privateFile(path string) string {
	if path == "" || os.MkdirAll(filepath.Dir(path), 0o700) != nil {
		return ""
	}
	file, err := os.OpenFile(path, os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil || file.Close() != nil {
		return ""
	}
	return path
}

func (t *terminal) close() { _ = t.editor.Close() }

func (t *terminal) ask(prompt, text string) (string, error) {
	if t.gone.Load() {
		return "", io.EOF
	}
	t.editor.SetPrompt(prompt)
	if text != "" { // this draws the prompt before the terminal is ready for keys, so only then
		t.editor.Operation.SetBuffer(text)
	}
	line, err := t.editor.Readline()
	if errors.Is(err, readline.ErrInterrupt) {
		return "", errCancelled
	}
	return line, err
}

func (t *terminal) readLine(prompt, text string) (string, error) {
	const quickestHand = 50 * time.Millisecond
	asked := time.Now()
	line, err := t.ask(prompt, text)
	t.pasted = time.Since(asked) < quickestHand
	if err == nil && strings.TrimSpace(line) != "" && line != t.last {
		t.last = line
		_ = t.editor.SaveHistory(line) // a full disk must not stop the work
	}
	return line, err
}

func (t *terminal) wasPrepared() bool { return t.pasted }

func (t *terminal) confirm(question string) (bool, error) {
	answer, err := t.ask(question+" [y/N] ", "")
	answer = strings.ToLower(strings.TrimSpace(answer))
	return answer == "y" || answer == "yes", err
}

// A keyboard reads the terminal, and turns the tabs of pasted text into
// blanks. Only a tab after which the typing pauses asks for completion.
type keyboard struct{ *terminal }

func (k keyboard) Read(keys []byte) (int, error) {
	began := time.Now()
	n, err := readline.Stdin.Read(keys)
	if err != nil {
		k.gone.Store(true)
	}
	// The editor takes the NUL of Ctrl-Space for the end of all input.
	copy(keys, bytes.ReplaceAll(keys[:n], []byte{0}, []byte(" ")))
	pasted := keys[:n]
	// Windows hands a paste over key by key, so there only the lack of a wait shows it.
	hurried := runtime.GOOS == "windows" && time.Since(began) < 5*time.Millisecond
	if !hurried && !bytes.ContainsAny(pasted, "\r\n") {
		pasted = bytes.TrimRight(pasted, "\t")
	}
	copy(pasted, bytes.ReplaceAll(pasted, []byte("\t"), []byte(" ")))
	return n, err
}
