package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rivo/uniseg"
)

// A Table is one part of a summary, ready for a terminal or a page.
type Table struct {
	Title   string
	Columns []Column
	Rows    [][]string
	Note    string
}

// A Column is a heading, and the side to which its cells keep.
type Column struct {
	Heading string
	Right   bool
}

func left(heading string) Column  { return Column{heading, false} }
func right(heading string) Column { return Column{heading, true} }

func (t *Table) add(cells ...string) { t.Rows = append(t.Rows, cells) }

// trimmed drops the columns that say nothing.
func (t Table) trimmed() Table {
	for i := len(t.Columns) - 1; i > 0; i-- {
		if slices.ContainsFunc(t.Rows, func(row []string) bool { return row[i] != "" && row[i] != "-" }) {
			continue
		}
		t.Columns = slices.Delete(t.Columns, i, i+1)
		for at, row := range t.Rows {
			t.Rows[at] = slices.Delete(row, i, i+1)
		}
	}
	return t
}

func (t Table) write(w io.Writer) {
	headings, widths := make([]string, len(t.Columns)), make([]int, len(t.Columns))
	for i, c := range t.Columns {
		headings[i] = c.Heading
	}
	rows := append([][]string{headings}, t.Rows...)
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], uniseg.StringWidth(Printable(cell)))
		}
	}
	if fmt.Fprintln(w); t.Title != "" {
		fmt.Fprintln(w, Printable(t.Title))
	}
	for _, row := range rows {
		line := ""
		for i, cell := range row {
			cell = Printable(cell)
			if gap := strings.Repeat(" ", widths[i]-uniseg.StringWidth(cell)); t.Columns[i].Right {
				line += "  " + gap + cell
			} else {
				line += "  " + cell + gap
			}
		}
		fmt.Fprintln(w, strings.TrimRight(line, " "))
	}
	if t.Note != "" {
		fmt.Fprintln(w, " ", Printable(t.Note))
	}
}
