package check

import (
	"bytes"
	"go/ast"
	"go/token"
	"slices"
)

// A span is the positions from start up to, but not including, end.
type span struct{ start, end token.Pos }

func (s span) contains(pos token.Pos) bool { return s.start <= pos && pos < s.end }

func spanOf(n ast.Node) span { return span{n.Pos(), n.End()} }

func (c *checker) isIgnored(pos token.Pos) bool {
	return slices.ContainsFunc(c.ignored, func(s span) bool { return s.contains(pos) })
}

func (c *checker) readDirectives() error {
	for _, file := range c.pass.Files {
		for _, group := range file.Comments {
			for _, comment := range group.List {
				d, ok := ast.ParseDirective(comment.Pos(), comment.Text)
				if !ok || d.Tool != "autosynchvet" {
					continue
				}
				if d.Name != "ignore" || d.Args == "" {
					c.report(comment, "malformed directive; write //autosynchvet:ignore and then the reason")
					continue
				}
				covered, err := c.coveredBy(comment, group, file)
				if err != nil {
					return err
				}
				c.ignored = append(c.ignored, covered)
			}
		}
	}
	return nil
}

func (c *checker) coveredBy(comment *ast.Comment, group *ast.CommentGroup, file *ast.File) (span, error) {
	if comment.Pos() < file.Package {
		return span{file.FileStart, file.FileEnd}, nil
	}
	for _, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && f.Doc == group {
			return spanOf(f), nil
		}
	}
	lines := c.pass.Fset.File(comment.Pos())
	source, err := c.pass.ReadFile(lines.Name())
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
