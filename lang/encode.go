package lang

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"strings"
	"sync"
)

var lineEnd = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\r{0,2}\n|[\r\x{85}\x{2028}\x{2029}]`) })

// Rewrite returns the file data with other lines in place of its own, one for
// one. Its encoding, its marks and the end of each line stay as they are. The
// encoding is named as for [Decode].
func Rewrite(data []byte, encodingName string, lines []string) ([]byte, error) {
	if err := checkEncoding(encodingName); err != nil {
		return nil, err
	}
	if bytes.Contains(data, []byte(`{\rtf`)) || bytes.Contains(data, []byte(`{\urtf`)) {
		return nil, errors.New("it is saved in GPSS World's own format, with fonts and settings that would be lost")
	}
	text, used := decodeText(data, encodingName)
	e, _ := findEncoding(cmp.Or(utf16Order(used, data), used))
	if strings.HasPrefix(string(data), e.mark) && e.mark != "" && !strings.HasPrefix(text, "\ufeff") {
		text = "\ufeff" + text
	}
	if same, err := e.NewEncoder().String(text); err != nil || same != string(data) {
		return nil, errors.New("some of its bytes are not " + used + ", and would be lost")
	}
	unmarked := strings.TrimPrefix(text, "\ufeff")
	body := strings.TrimRight(unmarked, "\x1a\x00")
	ends := append(lineEnd().FindAllString(body, -1), "")
	if len(lines) != len(NewFile("", text).Lines) {
		return nil, errors.New("it has another number of lines")
	}
	var b strings.Builder
	b.WriteString(text[:len(text)-len(unmarked)])
	for i, line := range lines {
		b.WriteString(line + ends[i])
	}
	b.WriteString(unmarked[len(body):])
	rewritten, err := e.NewEncoder().Bytes([]byte(b.String()))
	if again, _ := decodeText(rewritten, encodingName); err != nil || joined(NewFile("", again).Lines) != joined(lines) {
		return nil, errors.New("the new text would not read back as it was written in " + used)
	}
	return rewritten, nil
}

func joined(lines []string) string { return strings.TrimRight(strings.Join(lines, "\n"), "\n") }

// utf16Order names the byte order of data that is only known to be UTF-16.
func utf16Order(name string, data []byte) string {
	switch e, _ := findEncoding(name); {
	case e.name != "utf-16":
		return ""
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		return "utf-16be"
	}
	return "utf-16le"
}
