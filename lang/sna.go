package lang

import (
	"slices"
	"strings"
)

var (
	wholeSNAs = strings.Fields("AC1 C1 TG1 Z1 XN1 PR A1 M1")
	// The last two classes are known in .rgps files only.
	snaClasses = strings.Fields("P MP MB RN N W F FI FV FC FR FT S R SA SC SM SR ST SE SF SV Q QA QC QM QZ QT QX " +
		"TB TC TD CH CA CC CM CT X MX LS FN V BV GN GT FRN SCAP")
)

func classesOf(syntax Syntax) []string {
	if syntax == World {
		return snaClasses[:len(snaClasses)-2]
	}
	return snaClasses
}

func isClass(upper string, syntax Syntax) bool {
	return len(upper) <= 4 && slices.Contains(classesOf(syntax), upper)
}

// splitSNA splits a word that spells an SNA, such as Q3 or AC1, into its class
// and its digits. The class is empty for any other word.
func splitSNA(word string, syntax Syntax) (class, digits string) {
	letters := strings.TrimRightFunc(word, isDigit)
	if len(letters) > 4 {
		return "", ""
	}
	if upper := strings.ToUpper(word); slices.Contains(wholeSNAs, upper) {
		return upper, ""
	}
	if class = strings.ToUpper(letters); letters == word || !isClass(class, syntax) {
		return "", ""
	}
	return class, word[len(letters):]
}

// IsSNA reports whether a word spells an SNA, and so cannot be a plain name.
func IsSNA(word string, syntax Syntax) bool {
	class, _ := splitSNA(word, syntax)
	return class != ""
}
