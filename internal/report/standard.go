// Package report writes results for people and for programs.
package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/ramgps/ramgps/internal/ir"
	"github.com/ramgps/ramgps/internal/view"
)

// Standard writes GPSS World's standard report, in its layout. The subtitle
// stands where GPSS World has the date, so that a run always prints the same.
func Standard(w io.Writer, model, subtitle string, s *view.Snapshot) {
	fmt.Fprintf(w, "\n              ramgps Simulation Report - %s\n\n\n                   %s\n\n", model, subtitle)
	fmt.Fprintln(w, "           START TIME           END TIME  BLOCKS  FACILITIES  STORAGES")
	fmt.Fprintf(w, "%21.3f %18.3f %5d %8d %10d\n", s.Start, s.End, len(s.Blocks), len(s.Facilities), len(s.Storages))
	section(w, "              NAME                       VALUE", s.Names, func(n view.Name) {
		if n.Value.Unspecified || n.Value.IsText {
			fmt.Fprintf(w, "          %-27s %s\n", n.Text, decimal(n.Value))
		} else {
			fmt.Fprintf(w, "          %-24s %12s\n", n.Text, decimal(n.Value))
		}
	})
	Blocks(w, s)
	Entities(w, s)
	Chains(w, s)
	fmt.Fprintln(w)
}

func section[T any](w io.Writer, heading string, rows []T, write func(T)) {
	if len(rows) > 0 {
		fmt.Fprintf(w, "\n\n%s\n", heading)
	}
	for _, row := range rows {
		write(row)
	}
}

func decimal(v view.Value) string {
	if v.Unspecified || v.IsText {
		return strings.Map(printable, v.String())
	}
	return strconv.FormatFloat(v.Number+0, 'f', 3, 64)
}

func printable(r rune) rune {
	if r < ' ' || r == 0x7f {
		return ' '
	}
	return r
}

// stored formats a savevalue or a cell, of which GPSS World prints zero bare.
func stored(v view.Value) string {
	if v == (view.Value{}) {
		return "0"
	}
	return decimal(v)
}

func bit(b bool) int { return int(ir.Truth(b)) }

// Blocks writes the section of block counts.
func Blocks(w io.Writer, s *view.Snapshot) {
	section(w, " LABEL              LOC  BLOCK TYPE     ENTRY COUNT CURRENT COUNT RETRY", s.Blocks, func(b view.Block) {
		fmt.Fprintf(w, "%-16s %4d    %-12s %9d %13d %7d\n", b.Label, b.Number, b.Verb, b.Entries, b.Current, b.Retry)
	})
}

// Entities writes the sections from the facilities to the matrices.
func Entities(w io.Writer, s *view.Snapshot) {
	section(w, "FACILITY         ENTRIES  UTIL.   AVE. TIME AVAIL. OWNER PEND INTER RETRY DELAY", s.Facilities, func(f view.Facility) {
		fmt.Fprintf(w, " %-15s %6d %8.3f %11.3f %2d %8d %4d %4d %5d %6d\n",
			f.Name, f.Entries, f.Utilization, f.MeanTime, bit(f.Available), f.Owner, f.Pending, f.Interrupted, f.Retry, f.Delay)
	})
	section(w, "QUEUE              MAX CONT. ENTRY ENTRY(0) AVE.CONT. AVE.TIME   AVE.(-0) RETRY", s.Queues, func(q view.Queue) {
		fmt.Fprintf(w, " %-16s %4d %4d %6d %6d %9.3f %10.3f %10.3f %3d\n",
			q.Name, q.Max, q.Now, q.Entries, q.ZeroEntries, q.Mean, q.MeanTime, q.MeanNonzeroTime, q.Retry)
	})
	section(w, "STORAGE            CAP. REM. MIN. MAX.  ENTRIES AVL.  AVE.C. UTIL. RETRY DELAY", s.Storages, func(t view.Storage) {
		fmt.Fprintf(w, " %-16s %4d %4d %3d %5d %8d %3d %8.3f %6.3f %4d %4d\n",
			t.Name, t.Capacity, t.Free, t.Min, t.Max, t.Entries, bit(t.Available), t.Mean, t.Utilization, t.Retry, t.Delay)
	})
	section(w, "TABLE              MEAN    STD.DEV.       RANGE           RETRY FREQUENCY CUM.%", s.Tables, func(t view.Table) {
		fmt.Fprintf(w, " %-13s %9.3f %8.3f %27d\n", t.Name, t.Mean, t.StdDev, t.Retry)
		classes(w, t)
	})
	section(w, "USER CHAIN         SIZE RETRY  AVE.CONT   ENTRIES  MAX     AVE.TIME", s.UserChains, func(c view.UserChain) {
		fmt.Fprintf(w, " %-16s %5d %4d %10.3f %8d %5d %12.3f\n", c.Name, c.Now, c.Retry, c.Mean, c.Entries, c.Max, c.MeanTime)
	})
	group := func(g view.Group) { fmt.Fprintf(w, " %-20s %7d %10d\n", g.Name, g.Size, g.Retry) }
	section(w, "XACT GROUP            GROUP SIZE     RETRY", s.Groups, group)
	section(w, "NUMERIC GROUP         GROUP SIZE     RETRY", s.NumericGroups, group)
	section(w, "LOGICSWITCH             VALUE       RETRY", s.Switches, func(l view.Switch) {
		fmt.Fprintf(w, " %-20s %5d %11d\n", l.Name, bit(l.Set), l.Retry)
	})
	section(w, "SAVEVALUE               RETRY       VALUE", s.Savevalues, func(x view.Savevalue) {
		fmt.Fprintf(w, " %-20s %5d %14s\n", x.Name, x.Retry, stored(x.Value))
	})
	section(w, "MATRIX                  RETRY       INDICES        VALUE", s.Matrices, func(x view.Matrix) {
		fmt.Fprintf(w, " %-20s %5d\n", x.Name, x.Retry)
		for at, cell := range x.Cells {
			indices := ""
			for _, size := range slices.Backward(x.Dims) {
				indices, at = fmt.Sprintf(" %2d", at%size+1)+indices, at/size
			}
			fmt.Fprintf(w, "%35s%s %14s\n", "", indices, stored(cell))
		}
	})
}

// classes writes a table's classes that are not empty.
func classes(w io.Writer, t view.Table) {
	limit := func(i int) string {
		if i < 0 || i == len(t.Classes)-1 {
			return ""
		}
		return strconv.FormatFloat(t.First+float64(i)*t.Width, 'f', 3, 64)
	}
	total := 0.0
	last := len(t.Classes) - 1
	for last >= 0 && t.Classes[last] == 0 {
		last--
	}
	for i, weight := range t.Classes[:last+1] {
		if total += weight; total == 0 {
			continue
		}
		high := cmp.Or(limit(i), "_          ")
		fmt.Fprintf(w, "%40s  - %12s %13.0f %8.2f\n", cmp.Or(limit(i-1), "_"), high, weight, 100*total/t.Count)
	}
}

// Chains writes the current and the future events chains.
func Chains(w io.Writer, s *view.Snapshot) {
	const columns = "      ASSEM  CURRENT  NEXT  PARAMETER    VALUE"
	section(w, "CEC XN   PRI          M1"+columns, s.Current, func(t view.Transaction) { transaction(w, t, t.Mark) })
	section(w, "FEC XN   PRI         BDT"+columns, s.Future, func(t view.Transaction) { transaction(w, t, t.Due) })
}

func transaction(w io.Writer, t view.Transaction, time float64) {
	line := fmt.Sprintf("%6d %4d %15.3f %6d %6d %6d", t.Number, t.Priority, time, t.Assembly, t.Current, t.Next)
	for _, p := range t.Parameters {
		if _, err := strconv.Atoi(p.Text); err == nil {
			fmt.Fprintf(w, "%-48s %7s %14s\n", line, p.Text, decimal(p.Value))
		} else {
			if line != "" {
				fmt.Fprintln(w, line)
			}
			fmt.Fprintf(w, "%52s%-9s %9s\n", "", p.Text, decimal(p.Value))
		}
		line = ""
	}
	if line != "" {
		fmt.Fprintln(w, line)
	}
}
