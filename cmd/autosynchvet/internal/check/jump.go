package check

import (
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/types/typeutil"
)

// leaves reports whether the statements end with a jump past the rest of within.
func (c *checker) leaves(list []ast.Stmt, within ast.Node) bool {
	if len(list) == 0 {
		return false
	}
	switch s := list[len(list)-1].(type) {
	case *ast.ReturnStmt:
		return true
	case *ast.BranchStmt:
		target := c.targetOfBranch(s)
		return target != nil && (target == within || !spanOf(within).contains(target.Pos()))
	case *ast.BlockStmt:
		return c.leaves(s.List, within)
	case *ast.IfStmt:
		return s.Else != nil && c.leaves(s.Body.List, within) && c.leaves([]ast.Stmt{s.Else}, within)
	case *ast.ExprStmt:
		if call, ok := s.X.(*ast.CallExpr); ok {
			callee := typeutil.StaticCallee(c.info, call)
			return c.builtin(call) == "panic" || callee != nil && c.graphs.NoReturn(callee)
		}
	}
	return false
}

// targetOfBranch returns the statement that s breaks, continues or goes to.
func (c *checker) targetOfBranch(s *ast.BranchStmt) ast.Node {
	kinds := []ast.Node{(*ast.ForStmt)(nil), (*ast.RangeStmt)(nil)}
	switch {
	case s.Label != nil:
		pos := c.info.Uses[s.Label].Pos()
		label, _ := c.root.FindByPos(pos, pos+1)
		return label.Parent().Node().(*ast.LabeledStmt).Stmt
	case s.Tok == token.FALLTHROUGH:
		return nil
	case s.Tok == token.BREAK:
		kinds = append(kinds, (*ast.SwitchStmt)(nil), (*ast.TypeSwitchStmt)(nil), (*ast.SelectStmt)(nil))
	}
	target, _ := innermost(c.cursorOf(s), kinds...)
	return target.Node()
}

// continues reports whether s starts the next round of the loop.
func (c *checker) continues(s ast.Stmt, loop ast.Node) bool {
	branch, ok := s.(*ast.BranchStmt)
	return ok && branch.Tok == token.CONTINUE && c.targetOfBranch(branch) == loop
}

func statementsOf(n ast.Node) []ast.Stmt {
	switch n := n.(type) {
	case *ast.BlockStmt:
		if len(n.List) == 0 || !is[*ast.CaseClause](n.List[0]) && !is[*ast.CommClause](n.List[0]) {
			return n.List
		}
	case *ast.CaseClause:
		return n.Body
	case *ast.CommClause:
		return n.Body
	}
	return nil
}
