package report

import (
	"slices"

	"github.com/ramgps/ramgps/internal/result"
)

func sweepTables(r *result.Report) []Table {
	var tables []Table
	for _, name := range r.Headlines() {
		if len(r.Sweep.Axes) == 1 {
			tables = append(tables, sweepList(r, name))
			continue
		}
		tables = append(tables, matrices(r, name, func(p *result.Point) string { return brief(p.Estimates.Find(name)) })...)
		if r.Points[0].Exact.Find(name).Defined() {
			tables = append(tables, matrices(r, name+", exact", func(p *result.Point) string { return brief(p.Exact.Find(name)) })...)
		}
		if against := versus(r); r.Method == result.Replications && against != "" {
			tables = append(tables, matrices(r, name+", paired difference from "+against, func(p *result.Point) string { return difference(p, name) })...)
		}
	}
	return tables
}

// versus names the point or points from which differences are taken.
func versus(r *result.Report) string {
	var against *result.Point
	for _, p := range r.Points {
		if p.Versus != nil && against != nil && p.Versus != against {
			return "the previous point"
		} else if p.Versus != nil {
			against = p.Versus
		}
	}
	if against == nil {
		return ""
	}
	return against.Label()
}

func difference(p *result.Point, name string) string {
	if e := p.Differences.Find(name); e.Defined() {
		return signed(brief(e))
	}
	return ""
}

func sweepList(r *result.Report, name string) Table {
	t := Table{Title: name, Columns: slices.Concat(
		[]Column{left(r.Sweep.Axes[0].Name)}, estimateColumns[:3], []Column{right("Difference from " + versus(r))}, estimateColumns[3:],
	)}
	for _, p := range r.Points {
		cells := estimateCells(p, p.Estimates.Find(name), p.Exact.Find(name))
		t.add(slices.Concat([]string{p.Set[0].Value}, cells[:3], []string{difference(p, name)}, cells[3:])...)
	}
	return t.trimmed()
}

// matrices sets the last axis across and the one before it down, once for each value of any others.
func matrices(r *result.Report, title string, cell func(*result.Point) string) []Table {
	axes := r.Sweep.Axes
	down, across := axes[len(axes)-2], axes[len(axes)-1]
	var tables []Table
	for sheet := range slices.Chunk(r.Points, len(down.Values)*len(across.Values)) {
		t := Table{Title: title, Columns: []Column{left(down.Name + ` \ ` + across.Name)}}
		if outer := (result.Point{Set: sheet[0].Set[:len(axes)-2]}); len(outer.Set) > 0 {
			t.Title += ", with " + outer.Label()
		}
		for _, value := range across.Values {
			t.Columns = append(t.Columns, right(value))
		}
		for points := range slices.Chunk(sheet, len(across.Values)) {
			row := []string{points[0].Set[len(axes)-2].Value}
			for _, p := range points {
				row = append(row, cell(p))
			}
			t.add(row...)
		}
		tables = append(tables, t)
	}
	return tables
}
