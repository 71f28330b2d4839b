package lang_test

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/ramgps/ramgps/blocks"
	"github.com/ramgps/ramgps/lang"
)

func formatted(text string, syntax lang.Syntax) (string, lang.Diagnostics) {
	return lang.Format(lang.NewFile("test", text), lang.Options{Syntax: syntax, Vocabulary: blocks.Vocabulary{}})
}

func TestFormatLayout(t *testing.T) {
	for _, c := range []struct {
		name       string
		syntax     lang.Syntax
		text, want string
	}{
		{
			"columns and comments", lang.RGPS,
			"* old style  \n\tgenerate\t5 , 2;come\nВозврат test le Q$Line,5,Возврат ; wait\n\n  ; aside\nterminate;go",
			`* old style
         GENERATE   5 , 2             ;come
Возврат  TEST LE    Q$Line,5,Возврат  ; wait

  ; aside
         TERMINATE                  ;go
`,
		},
		{
			"continued lines, points and procedures", lang.RGPS,
			"F FUNCTION RN1,C2\n 0,0 / 1,5\nADVANCE Weibull(shape=2, ; wears\nscale=9)\nPROCEDURE Twice(V)\n   RETURN 2*V;\n",
			`F        FUNCTION   RN1,C2
 0,0 / 1,5
         ADVANCE    Weibull(shape=2,  ; wears
                    scale=9)
PROCEDURE Twice(V)
   RETURN 2*V;
`,
		},
		{
			"line numbers and habits of GPSS World", lang.World,
			"10 Back SEIZE Desk takes the desk\n20 TRANSFER,Back\n",
			"10 Back  SEIZE      Desk takes the desk\n20       TRANSFER   ,Back\n",
		},
	} {
		if got, problems := formatted(c.text, c.syntax); got != c.want {
			t.Errorf("%s: %v\n%s", c.name, problems, got)
		}
	}
}

func TestFormatRefusesErrors(t *testing.T) {
	if text, problems := formatted("GENERATE 5\nSEIZ Desk\n", lang.RGPS); text != "" || !problems.HasErrors() {
		t.Errorf("got %q, %v", text, problems)
	}
}

func TestFormatOnlyMovesWordsAndOnlyOnce(t *testing.T) {
	words := func(text string) []string { return strings.Fields(strings.ReplaceAll(text, ",", " ")) }
	rapid.Check(t, func(t *rapid.T) {
		var text strings.Builder
		for range rapid.IntRange(1, 6).Draw(t, "lines") {
			for _, choices := range [][]string{
				{"", "10", "Back", "Очередь", "AVeryLongLabelThatOverflows"},
				{"ADVANCE", "TERMINATE", "TEST E", "TRANSFER", "SAVEVALUE", ";", "*"},
				{"", "5", "5,2", ",Back", "(1 + 2),3", `Note,"a ; b"`, "1,", "5 words after", "5 Слово"},
				{"", "; note", ";"},
			} {
				text.WriteString(rapid.SampledFrom(choices).Draw(t, "field") + rapid.SampledFrom([]string{" ", "\t", "    "}).Draw(t, "gap"))
			}
			text.WriteString("\n")
		}
		syntax := rapid.SampledFrom([]lang.Syntax{lang.RGPS, lang.World}).Draw(t, "syntax")
		once, problems := formatted(text.String(), syntax)
		if problems != nil {
			return
		}
		if !slices.Equal(words(once), words(text.String())) {
			t.Fatalf("the words changed:\n%s", once)
		}
		if twice, _ := formatted(once, syntax); twice != once {
			t.Fatalf("once:\n%s\ntwice:\n%s", once, twice)
		}
	})
}

func TestRewriteKeepsTheBytesAround(t *testing.T) {
	for _, c := range []struct {
		name, chosen string
		encoding.Encoding
	}{
		{"utf-8", "", unicode.UTF8}, {"utf-8 with its mark", "", unicode.UTF8BOM},
		{"cp1251", "", charmap.Windows1251}, {"cp866", "", charmap.CodePage866}, {"koi8-r", "koi8-r", charmap.KOI8R},
		{"utf-16le", "", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"utf-16be", "utf-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
	} {
		for _, end := range []string{"", "\r\n", "\r\n\x1a"} {
			before, _ := c.NewEncoder().String("QUEUE line ; очередь\r\n\nDEPART line" + end)
			want, _ := c.NewEncoder().String("  QUEUE line ; очередь\r\n\n  DEPART line" + end)
			got, err := lang.Rewrite([]byte(before), c.chosen, []string{"  QUEUE line ; очередь", "", "  DEPART line"})
			if string(got) != want {
				t.Errorf("%s, ending in %q: got %q, %v", c.name, end, got, err)
			}
		}
	}
}

func TestRewriteRefusesToLoseAnything(t *testing.T) {
	for data, want := range map[string]string{
		`{\rtf1 START 1}`:        "GPSS World's own format",
		"\xef\xbb\xbf; bad \xff": "not utf-8",
		"START 1\nSTART 2\n":     "another number of lines",
	} {
		if _, err := lang.Rewrite([]byte(data), "", []string{"START 1"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", data, err)
		}
	}
}

func TestRewriteCanEmptyAnUnendedLastLine(t *testing.T) {
	if got, err := lang.Rewrite([]byte("START 1\n\t"), "", []string{"START 1", ""}); string(got) != "START 1\n" {
		t.Errorf("got %q, %v", got, err)
	}
}
