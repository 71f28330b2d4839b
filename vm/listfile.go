package vm

import (
	"strconv"
	"strings"

	"github.com/ramgps/ramgps/internal/ir"
)

// A listFile is a data stream that is known by its file's name, and opened by
// its first use: to be written from empty, or to be read item by item.
type listFile struct {
	stream  int // negative, so that no OPEN can take it
	writing bool
	rest    string // of the line being read
}

const itemSeparators = " \t,\x1a"

func (m *Machine) listFile(e *ir.Expr, writing bool) *listFile {
	name := m.text(e)
	f := m.data.lists[name]
	if f == nil {
		if name == "" {
			m.fail(e.Pos, "the name of the file is empty")
		}
		m.data.listsOpened++
		f = &listFile{stream: -m.data.listsOpened, writing: writing}
		m.openStream(f.stream, &ir.Expr{Op: ir.Text, Text: name, Pos: e.Pos})
		if writing {
			m.data.open[f.stream].lines = nil
		}
		if m.data.lists == nil {
			m.data.lists = map[string]*listFile{}
		}
		m.data.lists[name] = f
	}
	if f.writing != writing {
		m.fail(e.Pos, "%s must be closed between reading and writing", name)
	}
	return f
}

// findItem moves to the next item of f, and reports whether there is one.
func (m *Machine) findItem(f *listFile) bool {
	for {
		if f.rest = strings.TrimLeft(f.rest, itemSeparators); f.rest != "" {
			return true
		}
		var code streamCode
		if f.rest, code = m.readLine(f.stream); code != 0 {
			return false
		}
	}
}

func (m *Machine) callListProcedure(e *ir.Expr) float64 {
	file := e.Args[0]
	switch e.Word {
	case "PUTLINE":
		m.writeLine(m.listFile(file, true).stream, e.Args[1], true)
	case "CLOSEFILE":
		if name := m.text(file); m.data.lists[name] != nil {
			m.closeStream(m.data.lists[name].stream)
			delete(m.data.lists, name)
		}
	case "ATEND":
		return ir.Truth(!m.findItem(m.listFile(file, false)))
	case "ENDLINE":
		m.listFile(file, false).rest = ""
	default:
		return m.getItem(m.listFile(file, false), e)
	}
	return 0
}

func (m *Machine) getItem(f *listFile, e *ir.Expr) float64 {
	s := m.data.open[f.stream]
	if !m.findItem(f) {
		m.fail(e.Pos, "%s has no more data after line %d", s.file, s.at)
	}
	item := f.rest
	if inner, quoted := strings.CutPrefix(item, "'"); e.Word == "GETLINE" {
		f.rest = ""
	} else if quoted {
		item, f.rest, _ = strings.Cut(inner, "'")
	} else {
		end := strings.IndexAny(item+" ", itemSeparators)
		item, f.rest = item[:end], item[end:]
	}
	if e.Word != "GETNUMBER" {
		return m.box(item, e.Pos)
	}
	v, err := strconv.ParseFloat(item, 64)
	if err != nil || !ir.Finite(v) {
		m.fail(e.Pos, "line %d of %s has %q where a number is needed", s.at, s.file, item)
	}
	return v
}
