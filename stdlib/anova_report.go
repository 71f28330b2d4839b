package stdlib

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"gonum.org/v1/gonum/mathext"
)

// criticalF is the value that an F ratio exceeds with probability 0.05.
func criticalF(above, below int) float64 {
	a, b := float64(above), float64(below)
	x := mathext.InvRegIncBeta(a/2, b/2, 0.95)
	return b * x / (a * (1 - x))
}

func (e *experiment) report(effects []effect, residual effect) string {
	var out strings.Builder
	out.WriteString("ANOVA\n\n")
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', tabwriter.AlignRight)
	writeEffects(table, effects, residual)
	fmt.Fprintln(table)
	e.writeLevels(table, effects, residual)
	_ = table.Flush() // a strings.Builder cannot fail
	fmt.Fprintf(&out, "\nStandard error: %s\n", figure(math.Sqrt(residual.meanSquare())))
	lines := strings.Split(out.String(), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	return strings.Join(lines, "\n")
}

// figure has GPSS World's three decimals, unless they would hide the number.
func figure(x float64) string {
	if size := math.Abs(x); size > 1e-12 && size < 0.01 || size >= 1e15 {
		return fmt.Sprintf("%.3e", x)
	}
	return fmt.Sprintf("%.3f", x)
}

func writeEffects(table *tabwriter.Writer, effects []effect, residual effect) {
	fmt.Fprintln(table, "Source of Variance\tSum of Squares\tDegrees of Freedom\tMean Square\tF\tCritical F (p=.05)\t")
	total := residual
	for _, row := range effects {
		ratio := "-"
		if residual.squares > 0 {
			ratio = figure(row.meanSquare() / residual.meanSquare())
		}
		fmt.Fprintf(table, "%v\t%s\t%d\t%s\t%s\t%.2f\t\n", row.factors, figure(row.squares), row.freedom,
			figure(row.meanSquare()), ratio, criticalF(row.freedom, residual.freedom))
		total.squares += row.squares
		total.freedom += row.freedom
	}
	fmt.Fprintf(table, "Error\t%s\t%d\t%s\t\t\t\n", figure(residual.squares), residual.freedom, figure(residual.meanSquare()))
	fmt.Fprintf(table, "Total\t%s\t%d\t\t\t\t\n", figure(total.squares), total.freedom)
}

// writeLevels gives each factor's level means, with intervals from the pooled error.
func (e *experiment) writeLevels(table *tabwriter.Writer, effects []effect, residual effect) {
	fmt.Fprintln(table, "Treatment Level\tCount\tMean\tMinimum\tMaximum\t95% C.I. (SE)\t")
	spread := math.Sqrt(criticalF(1, residual.freedom) * residual.meanSquare()) // t squared is F
	writeLevel := func(name string, values []float64) {
		sum, n := 0.0, float64(len(values))
		for _, v := range values {
			sum += v
		}
		mean, half := sum/n, spread/math.Sqrt(n)
		fmt.Fprintf(table, "%s\t%d\t%s\t%s\t%s\t(%s, %s)\t\n", name, len(values), figure(mean),
			figure(slices.Min(values)), figure(slices.Max(values)), figure(mean-half), figure(mean+half))
	}
	for _, row := range effects {
		if row.factors.order() > 1 {
			break
		}
		levels := map[int][]float64{}
		for i, position := range e.positions {
			level := e.level(position, row.factors)
			levels[level] = append(levels[level], e.values[i])
		}
		for _, level := range slices.Sorted(maps.Keys(levels)) {
			writeLevel(fmt.Sprintf("%v %d", row.factors, level+1), levels[level])
		}
	}
	writeLevel("All", e.values)
}
