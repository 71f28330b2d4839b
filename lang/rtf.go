package lang

import (
	"bytes"
	"cmp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

var fontCharsets = map[int]encoding.Encoding{
	161: charmap.Windows1253, 162: charmap.Windows1254, 186: charmap.Windows1257, 204: charmap.Windows1251, 238: charmap.Windows1250,
}

var rtfCharacters = map[string]string{
	"par": "\n", "line": "\n", "\n": "\n", "\r": "\n", "page": "\n", "row": "\n", "tab": "\t", "cell": "\t",
	"~": " ", "_": "-", "endash": "-", "emdash": "-", "lquote": "'", "rquote": "'", "ldblquote": `"`, "rdblquote": `"`,
	`\`: `\`, "{": "{", "}": "}",
}

type rtfGroup struct {
	font, fallback int // fallback is the number of characters that follow a \u
	hidden         bool
}

type rtfReader struct {
	data     []byte
	text     strings.Builder
	pending  []byte // in the present font's code page
	group    rtfGroup
	charsets map[int]int // by font
	forced   encoding.Encoding
	isUTF8   bool
	skip     int
	lead     rune // the first half of a surrogate pair
}

// richText returns the plain text of the RTF document within data, and whether
// it is whole. The encoding, if not nil, overrides those of its fonts.
func richText(data []byte, forced encoding.Encoding) (text string, whole bool) {
	start := bytes.Index(data, []byte(`{\rtf`))
	if other := bytes.Index(data, []byte(`{\urtf`)); other >= 0 && (start < 0 || other < start) {
		start = other
	}
	if start < 0 {
		return "", false
	}
	r := &rtfReader{data: data[start:], group: rtfGroup{fallback: 1}, charsets: map[int]int{}, forced: forced}
	var outer []rtfGroup
	for len(r.data) > 0 {
		b := r.data[0]
		r.data = r.data[1:]
		switch b {
		case '{':
			outer = append(outer, r.group)
		case '}':
			r.flush()
			if r.group, outer = outer[len(outer)-1], outer[:len(outer)-1]; len(outer) == 0 {
				return r.text.String(), true
			}
		case '\\':
			r.control()
		case '\r', '\n', 0:
		default:
			r.add(b)
		}
	}
	return "", false
}

func (r *rtfReader) add(b byte) {
	if r.skip > 0 {
		r.skip--
	} else if !r.group.hidden {
		r.pending = append(r.pending, b)
	}
}

func (r *rtfReader) flush() {
	if r.isUTF8 && utf8.Valid(r.pending) {
		r.text.Write(r.pending)
	} else {
		page := cmp.Or(r.forced, fontCharsets[r.charsets[r.group.font]], encoding.Encoding(charmap.Windows1252))
		decoded, _ := page.NewDecoder().Bytes(r.pending) // it replaces what it cannot read
		r.text.Write(decoded)
	}
	r.pending = r.pending[:0]
}

func (r *rtfReader) take(accept func(byte) bool) string {
	n := 0
	for n < len(r.data) && accept(r.data[n]) {
		n++
	}
	taken := string(r.data[:n])
	r.data = r.data[n:]
	return taken
}

// control reads what follows a backslash.
func (r *rtfReader) control() {
	if len(r.data) >= 3 && r.data[0] == '\'' {
		if b, err := strconv.ParseUint(string(r.data[1:3]), 16, 8); err == nil {
			r.add(byte(b))
		}
		r.data = r.data[3:]
		return
	}
	r.flush()
	word, n := r.take(func(b byte) bool { return b|0x20 >= 'a' && b|0x20 <= 'z' }), 0
	if word != "" {
		sign := ""
		if rest, negative := bytes.CutPrefix(r.data, []byte("-")); negative && len(rest) > 0 && isDigit(rune(rest[0])) {
			sign, r.data = "-", rest
		}
		n, _ = strconv.Atoi(sign + r.take(func(b byte) bool { return isDigit(rune(b)) })) // 0 where there is none
		r.data = bytes.TrimPrefix(r.data, []byte(" "))
	} else if len(r.data) > 0 {
		word, r.data = string(r.data[:1]), r.data[1:]
	}
	switch word {
	case "*", "fonttbl", "colortbl", "stylesheet", "info", "pict", "object", "header", "footer":
		r.group.hidden = true
	case "urtf":
		r.isUTF8 = true
	case "f", "deff":
		r.group.font = n
	case "fcharset":
		r.charsets[r.group.font] = n
	case "uc":
		r.group.fallback = n
	case "u":
		r.unicode(rune(uint16(n)))
	default:
		if !r.group.hidden {
			r.text.WriteString(rtfCharacters[word])
		}
	}
}

func (r *rtfReader) unicode(c rune) {
	r.skip = r.group.fallback
	switch {
	case r.group.hidden:
	case !utf16.IsSurrogate(c):
		r.text.WriteRune(c)
	case r.lead == 0:
		r.lead = c
	default:
		r.text.WriteRune(utf16.DecodeRune(r.lead, c))
		r.lead = 0
	}
}
