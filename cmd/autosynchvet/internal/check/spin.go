package check

import (
	"go/ast"
	"go/token"
	"slices"
)

// checkNegation reports an Await whose condition follows from the test of the
// loop or branch that it is in, as when a Cond's loop is moved and not negated.
func (c *checker) checkNegation(at cursor) {
	call := at.Node().(*ast.CallExpr)
	fun, f, _ := c.conditionOfAwait(call)
	body, ok := innermost(at, (*ast.BlockStmt)(nil))
	if fun == nil || !ok {
		return
	}
	var around ast.Expr
	switch s := body.Parent().Node().(type) {
	case *ast.ForStmt:
		around = s.Cond
	case *ast.IfStmt:
		if s.Body == body.Node() {
			around = s.Cond
		}
	}
	if around == nil {
		return
	}
	for _, s := range body.Node().(*ast.BlockStmt).List {
		if exit, ok := s.(*ast.IfStmt); s.End() < call.Pos() && (!ok || exit.Init != nil || exit.Else != nil || !c.leaves(exit.Body.List, body.Node())) {
			return // The test may no longer hold.
		}
	}
	awaited := []ast.Expr{&ast.CallExpr{Fun: call.Args[len(call.Args)-1]}}
	if f != nil && literalOf(f) != nil && soleResult(f) != nil {
		awaited = append(awaited, soleResult(f))
		awaited = append(awaited, alternatives(soleResult(f))...)
	}
	if slices.ContainsFunc(awaited, func(e ast.Expr) bool { return c.phraseOf(e) == c.phraseOf(around) }) {
		c.report(call, "the condition of %s is true whenever it is called, so it never waits; it says when to go on, so await %s",
			nameOf(call.Fun), c.negation(around).text)
	}
}

// alternatives splits e at each ||.
func alternatives(e ast.Expr) []ast.Expr {
	if or, ok := ast.Unparen(e).(*ast.BinaryExpr); ok && or.Op == token.LOR {
		return append(alternatives(or.X), alternatives(or.Y)...)
	}
	return []ast.Expr{e}
}
