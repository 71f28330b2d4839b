package slam

import (
	"path/filepath"
	"regexp"
	"strings"

	"github.com/ramgps/ramgps/lang"
)

var (
	// Statements that no GPSS has: a GPSS verb is never followed at once by a comma.
	ownStatement = regexp.MustCompile(`(?i)^\s*(?:\d+\s+)?(?:GEN\s*,|NETWORK\s*(?:;|$)|NETWORK,|ENDNETWORK\s*(?:;|$)|(?:\S+\s+)?(?:CREATE|COLCT|GOON),)`)
	visualMark   = regexp.MustCompile(`(?i)\b(?:[AL]TRIB|STRIB|XX|LL|SZ)\s*\[|,\s*\{|^\s*NET(?:WORK)?\s*,\s*READ|^\s*\w+:\s*[A-Z]{3}|^\s*ACT\w*\s*,.*"`)
)

// Recognise reports whether the file is input for SLAM II or for Visual SLAM.
func Recognise(file *lang.File) bool {
	if extension := strings.ToLower(filepath.Ext(file.Name)); extension == ".slam" || extension == ".slm" {
		return true
	}
	const enough = 2 // statements, since the body of a PLUS procedure may hold any one word
	found := 0
	for _, line := range file.Lines {
		if line = line[:min(len(line), 200)]; ownStatement.MatchString(line) && !strings.HasPrefix(strings.TrimSpace(line), "*") && !strings.HasPrefix(strings.TrimSpace(line), ";") {
			found++
		}
	}
	return found >= enough
}

// refuseVisual reports the first sign that the file is Visual SLAM, whose keywords are the same and whose fields are not.
func refuseVisual(file *lang.File) (problems lang.Diagnostics) {
	for i, line := range file.Lines {
		code, _, _ := strings.Cut(line, ";")
		if strings.HasPrefix(strings.TrimSpace(code), "*") {
			continue
		}
		if at := visualMark.FindStringIndex(code); at != nil {
			before := code[:at[1]-len(strings.TrimLeft(code[at[0]:at[1]], " \t,"))]
			pos := lang.Pos{File: file, Line: i + 1, Column: len([]rune(before)) + 1}
			problems.Errorf(pos, "this is Visual SLAM (AweSim) input; ramgps reads SLAM II").
				Hint = "the nodes are the same, but their fields differ: write ATRIB(1) for ATRIB[1], QUEUE(1) for QUEUE,1, " +
				"AWAIT(1),TOOL/1 for AWAIT,1,{{TOOL,1}}, and labels without colons or quotes"
			break
		}
	}
	return problems
}
