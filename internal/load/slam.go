package load

import (
	"github.com/ramgps/ramgps/internal/slam"
	"github.com/ramgps/ramgps/lang"
)

func looksLikeSLAM(file *lang.File) bool { return slam.Recognise(file) }

func (s *Source) translateSLAM() (problems lang.Diagnostics) {
	s.Statements, s.Deck, problems = slam.Translate(s.File)
	return problems
}
