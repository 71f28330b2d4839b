package help

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/ramgps/ramgps/blocks"
	"github.com/ramgps/ramgps/internal/ir"
)

type grammar struct {
	Comment   string   `json:"comment"`
	Name      string   `json:"name"`
	ScopeName string   `json:"scopeName"`
	FileTypes []string `json:"fileTypes"`
	Patterns  []rule   `json:"patterns"`
}

// A rule's pattern keeps to what both Oniguruma and Go's regexp accept, so
// that a test can try it.
type rule struct {
	Name     string          `json:"name,omitempty"`
	Match    string          `json:"match,omitempty"`
	Captures map[string]rule `json:"captures,omitempty"`
}

// Grammar returns the TextMate grammar of .rgps files.
func Grammar() (string, error) {
	var b strings.Builder
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(grammar{
		Comment: "Generated from the verb table: go test ./internal/help -update",
		Name:    "ramgps", ScopeName: "source.rgps", FileTypes: []string{"rgps"}, Patterns: rules(),
	})
	return b.String(), err
}

func rules() []rule {
	var verbs, operators, keys, keywords, whole, classes []string
	for _, v := range blocks.All() {
		verbs, operators = append(verbs, v.Name), append(operators, v.Operators...)
		for _, o := range v.Operands {
			if keywords = append(keywords, o.Words...); o.Key != "" {
				keys = append(keys, o.Key)
			}
		}
	}
	for _, class := range ir.Classes() {
		if class.Of() == ir.NoKind {
			whole = append(whole, class.String())
		} else {
			classes = append(classes, class.String())
		}
	}
	const name = `\p{L}[\p{L}\p{N}_]*`
	statement := anyOf(verbs) + `\b(?:[ \t]+` + anyOf(operators) + `[ \t])?`
	verb, operator := rule{Name: "keyword.control.rgps"}, rule{Name: "keyword.operator.word.rgps"}
	return []rule{
		{Name: "comment.line.rgps", Match: `^\s*\*.*|;.*`},
		{Name: "string.quoted.double.rgps", Match: `"(?:[^"]|"")*"`},
		{Match: `(?i)^\s*(?:\d+\s+)?` + statement, Captures: map[string]rule{"1": verb, "2": operator}},
		{
			Match:    `(?i)^\s*(?:\d+\s+)?(` + name + `)\s+` + statement,
			Captures: map[string]rule{"1": {Name: "entity.name.function.label.rgps"}, "2": verb, "3": operator},
		},
		{Name: "keyword.control.plus.rgps", Match: `(?i)\b(BEGIN|END|IF|THEN|ELSE|WHILE|DO|GOTO|RETURN|TEMPORARY)\b`},
		{Match: `(?i)\b` + anyOf(Callables()) + `\(`, Captures: map[string]rule{"1": {Name: "support.function.rgps"}}},
		{Match: `(?i)\b` + anyOf(append(keys, LawKeys("")...)) + `=`, Captures: map[string]rule{"1": {Name: "variable.parameter.rgps"}}},
		{
			Name:  "variable.language.sna.rgps",
			Match: `(?i)\b(?:` + anyOf(whole) + `\b|` + anyOf(classes) + `(?:\d+\b|\*\d+|(?:\*\$|[$*])` + name + `))`,
		},
		{Name: "constant.language.rgps", Match: `(?i)\b` + anyOf(keywords) + `\b`},
		{Match: name}, // so that no rule matches inside a name
		{Name: "constant.numeric.rgps", Match: `(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`},
		{Name: "keyword.operator.rgps", Match: `(?i)'(?:E|NE|G|GE|L|LE|AND|OR|NOT)'|[-+*/\\#@^<>=!&|~]`},
	}
}

// anyOf is a group that matches the longest of the words.
func anyOf(words []string) string {
	sorted := slices.SortedFunc(slices.Values(words), func(a, b string) int { return cmp.Or(len(b)-len(a), cmp.Compare(a, b)) })
	return "(" + strings.Join(slices.Compact(sorted), "|") + ")"
}
