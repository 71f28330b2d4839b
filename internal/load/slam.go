package load

import "github.com/ramgps/ramgps/lang"

// Deck is what the summary of a SLAM deck needs beyond its statements.
type Deck struct{}

func looksLikeSLAM(*lang.File) bool { return false }

func (s *Source) translateSLAM() lang.Diagnostics {
	return lang.Diagnostics{{Pos: lang.Pos{File: s.File}, Message: "SLAM decks are not supported"}}
}
