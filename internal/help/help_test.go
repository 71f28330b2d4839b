package help

import (
	"flag"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the generated files")

func TestGeneratedFilesAreCurrent(t *testing.T) {
	grammar, err := Grammar()
	if err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		"../../docs/verbs.md":                                Reference(),
		"../../editors/vscode/syntaxes/rgps.tmLanguage.json": grammar,
	} {
		if *update {
			if err := os.WriteFile(path, []byte(want), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if got, err := os.ReadFile(path); err != nil || strings.ReplaceAll(string(got), "\r", "") != want {
			t.Errorf("%s is out of date: go test ./internal/help -update", path)
		}
	}
}

func TestEveryTopicHasHelp(t *testing.T) {
	for _, s := range sections() {
		for _, topic := range s.topics {
			if topic.text == "" || s.verbs && topic.example == "" {
				t.Errorf("%s lacks its help or its example", topic.name)
			}
		}
	}
	for _, subject := range Subjects() {
		if text, err := On(strings.ToLower(subject)); err != nil || strings.HasPrefix(text, "These mention") {
			t.Errorf("help %s: %q, %v", subject, text, err)
		}
	}
}

// highlight applies the rules as TextMate does: the earliest match wins, and
// of those the first rule. It returns each scoped part as text:scope.
func highlight(line string) string {
	var parts []string
	add := func(text, scope string) {
		if text != "" && scope != "" {
			parts = append(parts, text+":"+strings.Split(scope, ".")[0])
		}
	}
	for at := 0; at < len(line); {
		var best []int
		var winner rule
		for _, r := range rules() {
			pattern := r.Match
			if at > 0 {
				pattern = strings.ReplaceAll(pattern, `^\s*`, `\z\A`)
			}
			if m := regexp.MustCompile(pattern).FindStringSubmatchIndex(line[at:]); m != nil && (best == nil || m[0] < best[0]) {
				best, winner = m, r
			}
		}
		if best == nil {
			break
		}
		add(line[at+best[0]:at+best[1]], winner.Name)
		for group := 1; 2*group < len(best); group++ {
			if best[2*group] >= 0 {
				add(line[at+best[2*group]:at+best[2*group+1]], winner.Captures[strconv.Itoa(group)].Name)
			}
		}
		at += best[1]
	}
	return strings.Join(parts, " ")
}

func TestGrammar(t *testing.T) {
	for line, want := range map[string]string{
		"Back test LE Q$Line,5 ; wait":     "Back:entity test:keyword LE:keyword Q$Line:variable 5:constant ; wait:comment",
		"  QUEUE Start2":                   "QUEUE:keyword",
		"* SEIZE Barber":                   "* SEIZE Barber:comment",
		"ADVANCE Weibull(shape=1.5)*AC1":   "ADVANCE:keyword Weibull:support shape:variable 1.5:constant *:keyword AC1:variable",
		`Очередь SAVEVALUE Note,"a;""b"""`: `Очередь:entity SAVEVALUE:keyword "a;""b""":string`,
	} {
		if got := highlight(line); got != want {
			t.Errorf("%s\n got %s\nwant %s", line, got, want)
		}
	}
}
