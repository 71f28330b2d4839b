package load

import "github.com/ramgps/ramgps/lang"

func looksLikeGPSSH(*lang.File) bool { return false }

func (s *Source) translateGPSSH() lang.Diagnostics {
	return lang.Diagnostics{{Pos: lang.Pos{File: s.File}, Message: "GPSS/H files are not supported"}}
}
