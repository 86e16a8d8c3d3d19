package migrate

// This file recognizes a test that asks whether the change just before it was worth a signal.

import (
	"go/ast"
	"go/token"
	"go/types"
	"math/bits"
	"slices"
	"strings"
)

// comesRightAfter reports whether test is that of an if, with nothing between the statement and it.
func (s *source) comesRightAfter(test ast.Expr, stmt ast.Node) bool {
	guard, ok := s.parent[test].(*ast.IfStmt)
	if !ok {
		return false
	}
	list := statementsOf(s.parent[guard])
	i := slices.Index(list, ast.Stmt(guard))
	return guard.Init == stmt || guard.Init == nil && i > 0 && list[i-1] == stmt
}

// inVain returns the terms that the change cannot have made true, if the leaf holds right after it.
func (f *frame) inVain(leaf *formula, s state) (terms set) {
	x, _, y, ok := f.comparison(leaf)
	targets, _ := assignment(s.change)
	if !ok || f.constantOf(y) == nil || len(targets) != 1 || !f.isPure(targets[0]) {
		return 0
	}
	tested := f.factOf(&formula{expr: leaf.expr, negated: leaf.negated, scope: f.in}, func(path) {})

	// s.free += n; if n > 0
	if f.amountOf(s.change) == types.ExprString(x) && tested.isNone() {
		return s.due
	}

	// s.refs[key]--; if s.refs[key] == 0. Only a waiter for that key can have been helped, so the test is of its fact.
	if types.ExprString(x) != types.ExprString(targets[0]) || bits.OnesCount64(uint64(s.touched)) != 1 {
		return 0
	}
	wanted := f.goal.facts[bits.TrailingZeros64(uint64(s.touched))]
	if index, ok := x.(*ast.IndexExpr); ok {
		container := f.canonical(index.X, f.in, func(path) {}, 0)
		if strings.HasPrefix(wanted.x, "[](,"+container+",") && strings.HasSuffix(wanted.x, ")") && strings.Count(wanted.x, container) == 1 {
			tested.x = wanted.x
		}
	}
	for i, term := range f.goal.terms {
		if term&s.touched != 0 && wanted.value != nil && tested.implies(wanted.not(), false) {
			terms |= 1 << i
		}
	}
	return terms
}

// amountOf returns the n of "x += n", "x -= n" and "x = x[n:]", or the "len(more)" of
// "x = append(x, more...)". It must be a local variable, and not known to have either sign.
func (s *source) amountOf(change ast.Node) string {
	assign, ok := change.(*ast.AssignStmt)
	if !ok {
		return ""
	}
	isTarget := func(e ast.Expr) bool { return types.ExprString(e) == types.ExprString(assign.Lhs[0]) }
	isLocal := func(e ast.Expr) bool {
		return is[*ast.Ident](e) && !isTarget(e) && s.named(e) != nil && !isGlobal(s.named(e))
	}
	switch value := assign.Rhs[0].(type) {
	case *ast.Ident:
		if (assign.Tok == token.ADD_ASSIGN || assign.Tok == token.SUB_ASSIGN) && isLocal(value) && s.changeTo(assign.Lhs[0], assign.Tok, value).value != either {
			return value.Name
		}
	case *ast.SliceExpr:
		if isTarget(value.X) && value.High == nil && isLocal(value.Low) {
			return types.ExprString(value.Low)
		}
	case *ast.CallExpr:
		if s.calleeName(value) == "append" && value.Ellipsis.IsValid() && isTarget(value.Args[0]) && isLocal(value.Args[1]) {
			return "len(" + types.ExprString(value.Args[1]) + ")"
		}
	}
	return ""
}
