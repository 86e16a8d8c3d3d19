package migrate

import (
	"cmp"
	"go/ast"
	"go/token"
	"regexp"
	"slices"
	"strings"
)

// An edit replaces a range of the source. It overrides the edits within that
// range, so its text has to be made after them, with render.
type edit struct {
	start, end token.Pos
	text       string
}

// gap marks where something was removed, until closeGaps has seen to the lines around it.
const gap = "\x00"

func (r *rewrite) replace(n ast.Node, text string) {
	r.edits = append(r.edits, edit{n.Pos(), n.End(), text})
}

func (r *rewrite) insert(pos token.Pos, text string) { r.edits = append(r.edits, edit{pos, pos, text}) }

func (r *rewrite) show(n ast.Node) string { return r.render(n.Pos(), n.End()) }

// render returns a range of the source with its edits made.
func (r *rewrite) render(start, end token.Pos) string {
	var within []edit
	for _, e := range slices.Backward(r.edits) { // The later of two for one range wins.
		if start <= e.start && e.end <= end && (e.start < e.end || start < e.start && e.end < end) {
			within = append(within, e)
		}
	}
	slices.SortStableFunc(within, func(a, b edit) int {
		return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(min(a.end-a.start, 1), min(b.end-b.start, 1)), cmp.Compare(b.end, a.end))
	})
	var text strings.Builder
	for _, e := range within {
		if e.start >= start {
			text.WriteString(r.between(start, e.start) + e.text)
			start = e.end
		}
	}
	return text.String() + r.between(start, end)
}

// comments returns the groups that lie between two positions.
func (r *rewrite) comments(start, end token.Pos) (list []*ast.CommentGroup) {
	for _, file := range r.files {
		if file.FileStart <= start && start <= file.FileEnd {
			for _, group := range file.Comments {
				if start <= group.Pos() && group.End() <= end {
					list = append(list, group)
				}
			}
		}
	}
	return list
}

// isFirstOnLine reports whether only space comes before pos on its line.
func (r *rewrite) isFirstOnLine(pos token.Pos) bool {
	return strings.TrimSpace(r.between(r.fset.File(pos).LineStart(r.line(pos)), pos)) == ""
}

var (
	signalWords = regexp.MustCompile(`(?i)signal|broadcast|\bwak(e|ing)|woken|notif|\bcond\b|condition var`)
	separator   = regexp.MustCompile(`^[ \t]*[,;]`)
	noteMarkers = regexp.MustCompile(`\b(TODO|FIXME|BUG|XXX)\b`)
)

// isAboutSignals reports whether a comment would make no sense without the Cond.
func isAboutSignals(group *ast.CommentGroup) bool {
	return signalWords.MatchString(group.Text()) && !noteMarkers.MatchString(group.Text())
}

// commentsToKeep returns the lines of those in a range that goes.
func (r *rewrite) commentsToKeep(start, end token.Pos) (lines string) {
	for _, group := range r.comments(start, end) {
		if !isAboutSignals(group) {
			lines += r.text(group) + "\n"
		}
	}
	return lines
}

// remove deletes a statement, declaration, field or element, and the separator after it.
// The comments in and beside it stay, except for those that are about signalling. With
// isWhole, none of them does.
func (r *rewrite) remove(n ast.Node, isWhole bool) {
	start, end := n.Pos(), n.End()
	file := around[*ast.File](r.source, n)
	if rest := r.between(end, file.FileEnd); separator.MatchString(rest) {
		end += token.Pos(len(separator.FindString(rest)))
	}
	isStale := func(group *ast.CommentGroup) bool { return isWhole || isAboutSignals(group) }
	text := gap
	if kept := r.commentsToKeep(start, end); kept != "" && !isWhole {
		text += "\n" + kept + gap
	}
	if r.isFirstOnLine(start) {
		for _, group := range file.Comments {
			isAbove := r.line(group.End()) == r.line(n.Pos())-1 && r.isFirstOnLine(group.Pos())
			if isAbove && (isStale(group) && r.endsParagraph(n) || !is[ast.Stmt](n)) {
				start = group.Pos()
			}
			isBeside := group.Pos() >= end && strings.TrimLeft(r.between(end, group.Pos()), " \t") == ""
			if isBeside && (isStale(group) || !is[ast.Stmt](n)) {
				end = group.End()
			}
		}
	}
	r.edits = append(r.edits, edit{start, end, text})
}

// endsParagraph reports whether a comment above the statement cannot be about what follows it, too.
func (r *rewrite) endsParagraph(n ast.Node) bool {
	stmt, _ := n.(ast.Stmt)
	list := statementsOf(r.parent[n])
	i := slices.Index(list, stmt)
	if i < 0 || i+1 == len(list) || r.line(list[i+1].Pos()) > r.line(n.End())+1 {
		return true
	}
	next := list[i+1]
	return !is[*ast.AssignStmt](next) && !is[*ast.IncDecStmt](next) || r.isRemoved(next)
}

// closeGaps drops the lines that held only what was removed, and a blank line
// that this leaves at the start or the end of a block.
func closeGaps(text string) string {
	var lines []string
	isAfterGap := false
	for line := range strings.Lines(text) {
		rest := strings.TrimSpace(strings.ReplaceAll(line, gap, ""))
		if rest == "" && strings.Contains(line, gap) {
			isAfterGap = true
			continue
		}
		if last := len(lines) - 1; isAfterGap && last >= 0 {
			previous := strings.TrimSpace(lines[last])
			if rest == "" && (previous == "" || strings.HasSuffix(previous, "{") || strings.HasSuffix(previous, "(")) {
				continue
			}
			if previous == "" && (strings.HasPrefix(rest, "}") || strings.HasPrefix(rest, ")")) {
				lines = lines[:last]
			} else if strings.HasPrefix(rest, "}") && strings.HasSuffix(previous, "{") && !strings.Contains(previous, "//") {
				lines[last] = strings.TrimRight(lines[last], "\r\n")
			}
		}
		isAfterGap = false
		lines = append(lines, strings.ReplaceAll(line, gap, ""))
	}
	return strings.Join(lines, "")
}
