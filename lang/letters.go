package lang

import (
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// This file undoes what word processors, PDF files and a second keyboard layout
// do to a model's characters.

var cyrillicTwins, latinTwins = []rune("АВЕКМНОРСТХУІаеорсхуіктΑΒΕΙΚΜΝΟΡΤΧο"), []rune("ABEKMHOPCTXYIaeopcxyiktABEIKMNOPTXo")

// latinTwin returns the Latin letter that r looks like, or r.
func latinTwin(r rune) rune {
	if r >= 0x370 {
		for i, twin := range cyrillicTwins {
			if twin == r {
				return latinTwins[i]
			}
		}
	}
	return r
}

// latinized returns word in Latin letters if all of its letters look like such.
func latinized(word string) string {
	if latin := strings.Map(latinTwin, word); isASCII(latin) {
		return latin
	}
	return word
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// plain returns the keyboard character that r stands for, or r.
func plain(r rune) rune {
	switch {
	case r > ' ' && r < utf8.RuneSelf:
		return r
	case unicode.IsSpace(r) || isInvisible(r) || r == 0x1a:
		return ' '
	case strings.ContainsRune("“”„«»″", r):
		return '"'
	case strings.ContainsRune("‘’‚′", r):
		return '\''
	case strings.ContainsRune("‐‑‒–—−", r):
		return '-'
	case strings.ContainsRune("×∗", r):
		return '*'
	case r > 0xff00 && r < 0xff5f: // full width
		return r - 0xfee0
	}
	return r
}

// Plain returns a line as it would have been typed on a Latin keyboard, with
// every character in its column. It serves those who scan lines themselves.
func Plain(line string) string {
	if isASCII(line) {
		return line
	}
	line = strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf {
			return r
		}
		return plain(r)
	}, line)
	return letterRun().ReplaceAllStringFunc(line, func(word string) string {
		if strings.ContainsFunc(word, isLatin) {
			return latinized(word)
		}
		return word
	})
}

var letterRun = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\pL+`) })

func isInvisible(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r) }

var ligatures = strings.NewReplacer("ﬀ", "ff", "ﬁ", "fi", "ﬂ", "fl", "ﬃ", "ffi", "ﬄ", "ffl", "ﬆ", "st")

// plainWord drops from a word what the eye does not see in it.
func plainWord(word string) string {
	if isASCII(word) {
		return word
	}
	return strings.Map(func(r rune) rune {
		if isInvisible(r) {
			return -1
		}
		return plain(r)
	}, ligatures.Replace(word))
}

func isDigit(r rune) bool         { return r >= '0' && r <= '9' }
func isLatin(r rune) bool         { return r < utf8.RuneSelf && unicode.IsLetter(r) }
func isForeignLetter(r rune) bool { return r >= utf8.RuneSelf && unicode.IsLetter(r) }
func startsWord(r rune) bool      { return unicode.IsLetter(r) || r == '_' }

func continuesWord(r rune) bool {
	return startsWord(r) || isDigit(r) || r >= utf8.RuneSelf && (unicode.IsMark(r) || isInvisible(r))
}
