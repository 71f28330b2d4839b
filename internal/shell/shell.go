// Package shell writes words so that a shell reads them back unchanged.
package shell

import (
	"runtime"
	"strings"
)

const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@"

// Join is a command line for a POSIX shell.
func Join(words []string) string { return join(words, plain, "'", `'\''`) }

// ForUser is a command line for the usual shell of this system.
func ForUser(words []string) string {
	if runtime.GOOS == "windows" {
		return join(words, plain+`\`, `"`, `\"`)
	}
	return Join(words)
}

func join(words []string, bare, quote, escaped string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; word == "" || strings.Trim(word, bare) != "" {
			quoted[i] = quote + strings.ReplaceAll(word, quote, escaped) + quote
		}
	}
	return strings.Join(quoted, " ")
}
