package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
)

const missing = "–"

// number keeps three digits, or all those before the point.
func number(v float64) string {
	switch {
	case v < 9.995:
		return fmt.Sprintf("%.2f", v)
	case v < 99.95:
		return fmt.Sprintf("%.1f", v)
	default:
		return count(int(math.Round(v)))
	}
}

func count(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", count(n/1000), n%1000)
}

func times(v float64) string { return number(v) + "x" }

func duration(ns float64) string {
	switch {
	case ns < 999.5:
		return fmt.Sprintf("%.0f ns", ns)
	case ns < 999.5e3:
		return number(ns/1e3) + " µs"
	default:
		return number(ns/1e6) + " ms"
	}
}

// fineDuration keeps three digits of nanoseconds too, for a time beside its ratio.
func fineDuration(ns float64) string {
	if ns < 999.5 {
		return number(ns) + " ns"
	}
	return duration(ns)
}

func microseconds(ns float64) string { return number(ns / 1e3) }

func bytes(v float64) string { return number(v) + " bytes" }

// share rounds down, so that 100% means all.
func share(v float64) string { return fmt.Sprintf("%.0f%%", math.Floor(v*100+1e-9)) }

const level = "level"

// comparison puts a ratio of times into words.
func comparison(ratio float64) string {
	switch {
	case times(max(ratio, 1/ratio)) == times(1):
		return level
	case ratio < 1:
		return times(1/ratio) + " faster"
	default:
		return times(ratio) + " slower"
	}
}

// against is comparison with the name of the other side.
func against(ratio float64, peer string) string {
	if words := comparison(ratio); words != level {
		return words + " than " + peer
	}
	return level + " with " + peer
}

// A table is Markdown. The first row is its header.
type table [][]string

func (t *table) add(cells ...string) { *t = append(*t, cells) }

func (t table) String() string {
	var b strings.Builder
	for i, row := range t {
		for _, cell := range row {
			b.WriteString("| " + strings.ReplaceAll(cell, "|", `\|`) + " ")
		}
		b.WriteString("|\n")
		if i == 0 {
			b.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	return b.String()
}

// Align lines up the columns of Markdown tables, for a terminal.
func Align(markdown string) string {
	var b strings.Builder
	columns := tabwriter.NewWriter(&b, 0, 0, 1, ' ', 0)
	for line := range strings.Lines(markdown) {
		if !strings.HasPrefix(line, "|---") {
			fmt.Fprint(columns, strings.ReplaceAll(line, " |", "\t|"))
		}
	}
	_ = columns.Flush() // A Builder does not fail.
	return b.String()
}

// row returns first, and then a cell for each of columns.
func row[T any](columns []T, cell func(T) string, first ...string) []string {
	for _, c := range columns {
		first = append(first, cell(c))
	}
	return first
}

// ratio keeps two digits of a figure that number would show as zero.
func ratio(v float64) string {
	if v < 0.1 {
		return strconv.FormatFloat(v, 'g', 2, 64)
	}
	return number(v)
}
