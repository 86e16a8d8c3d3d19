// Package ignore reads the //autosynchvet:ignore directives of a package.
package ignore

import (
	"bytes"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/analysis"
)

// Spans are the parts of the source whose findings are silenced.
type Spans []span

// A span is the positions from start up to, but not including, end.
type span struct{ start, end token.Pos }

// Cover reports whether a finding at pos is silenced.
func (spans Spans) Cover(pos token.Pos) bool {
	return slices.ContainsFunc(spans, func(s span) bool { return s.start <= pos && pos < s.end })
}

// Read returns what the directives cover, and reports those that are malformed.
func Read(pass *analysis.Pass) (spans Spans, err error) {
	for _, file := range pass.Files {
		for _, group := range file.Comments {
			for _, comment := range group.List {
				d, ok := ast.ParseDirective(comment.Pos(), comment.Text)
				if !ok || d.Tool != "autosynchvet" {
					continue
				}
				if d.Name != "ignore" || d.Args == "" {
					if !spans.Cover(comment.Pos()) {
						pass.ReportRangef(comment, "malformed directive; write //autosynchvet:ignore and then the reason")
					}
					continue
				}
				covered, err := coveredBy(pass, comment, group, file)
				if err != nil {
					return nil, err
				}
				spans = append(spans, covered)
			}
		}
	}
	return spans, nil
}

func coveredBy(pass *analysis.Pass, comment *ast.Comment, group *ast.CommentGroup, file *ast.File) (span, error) {
	if comment.Pos() < file.Package {
		return span{file.FileStart, file.FileEnd}, nil
	}
	for _, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && f.Doc == group {
			return span{f.Pos(), f.End()}, nil
		}
	}
	lines := pass.Fset.File(comment.Pos())
	source, err := pass.ReadFile(lines.Name())
	if err != nil {
		return span{}, err
	}
	line := lines.PositionFor(comment.Pos(), false).Line
	before := source[lines.Offset(lines.LineStart(line)):lines.Offset(comment.Pos())]
	if len(bytes.TrimSpace(before)) == 0 {
		line++
	}
	covered := span{comment.Pos(), file.FileEnd}
	if line <= lines.LineCount() {
		covered.start = lines.LineStart(line)
	}
	if line < lines.LineCount() {
		covered.end = lines.LineStart(line + 1)
	}
	return covered, nil
}
