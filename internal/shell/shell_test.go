package shell

import (
	"os/exec"
	"strings"
	"testing"
)

func TestAShellReadsTheWordsBack(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	words := []string{"plain", "", "a b", "it's", `"x"`, "$HOME", "`date`", "a;b", "*", "~", `back\slash`, "new\nline", "a$(b)c", "насос"}
	got, err := exec.Command("sh", "-c", "printf '%s|' "+Join(words)).Output()
	if want := strings.Join(words, "|") + "|"; err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}
