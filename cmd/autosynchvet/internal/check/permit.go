package check

import (
	"go/ast"
	"slices"
	"strings"
)

// checkDeferredFirst reports a Release that is deferred just before the Acquire.
func (l *loan) checkDeferredFirst() {
	statement := l.call
	for statementsOf(statement.Parent().Node()) == nil {
		statement = statement.Parent()
	}
	previous, ok := statement.PrevSibling()
	if !ok {
		return
	}
	if s, ok := previous.Node().(*ast.DeferStmt); ok && l.givesBack(s.Call) && l.isOnlyTaking() {
		l.reportEarly(s.Call)
	}
}

// mayRelease reports whether n mentions a semaphore other than to ask or acquire,
// or a function that does. callers led to n.
func (l *loan) mayRelease(n ast.Node, callers []*function) (may bool) {
	ast.Inspect(n, func(n ast.Node) bool {
		e, ok := n.(ast.Expr)
		if !ok || may {
			return !may
		}
		if method, ok := e.(*ast.SelectorExpr); ok && strings.HasPrefix(nameIn(structuresPath, l.info.Uses[method.Sel]), "Semaphore.") {
			may = method.Sel.Name == "Release"
			return false
		}
		if t := l.info.TypeOf(e); t != nil && typeName(t, structuresPath) == "Semaphore" {
			may = true
		} else if f := l.functionOf(l.definitionOf(e)); f != nil && !slices.Contains(callers, f) && len(callers) < maxCallDepth {
			may = l.mayRelease(f.body, append(callers, f))
		}
		return !may
	})
	return may
}

// skipsRelease reports whether the function means to release its permit, and
// the exit comes before that. Many functions return with a permit by design.
func (l *loan) skipsRelease(exit ast.Node) bool {
	block, _ := innermost(l.call, (*ast.BlockStmt)(nil))
	list := block.Node().(*ast.BlockStmt).List
	// In "if TryAcquire {" and "for TryAcquire {", the permit is held in the body.
	if l.isEntry(headOf(l.call.Parent().Node())) {
		body, _ := l.call.Parent().LastChild()
		list = statementsOf(body.Node())
	}
	i := slices.IndexFunc(list, func(s ast.Stmt) bool {
		return s.Pos() > l.taking.Pos() && (directCall(s) != nil || is[*ast.GoStmt](s)) && anyCall(s, l.givesBack)
	})
	ret, returns := exit.(*ast.ReturnStmt)
	if i < 0 || !returns {
		return i >= 0
	}
	// The release may be for a failure, and the early return for success.
	last, ok := list[len(list)-1].(*ast.ReturnStmt)
	return ret.Pos() < list[i].Pos() && (l.mayFail(ret) || !ok || !is[*ast.ExprStmt](list[i]) || !l.fails(last))
}

func headOf(n ast.Node) ast.Expr {
	switch n := n.(type) {
	case *ast.IfStmt:
		return n.Cond
	case *ast.ForStmt:
		return n.Cond
	}
	return nil
}

// fails reports whether ret returns nothing of use, and may return a failure.
func (l *loan) fails(ret *ast.ReturnStmt) bool {
	return l.mayFail(ret) && (len(ret.Results) == 1 || l.info.Types[ret.Results[0]].IsNil() ||
		l.info.Types[ret.Results[0]].Value != nil || is[*ast.CompositeLit](ret.Results[0]))
}

// isOnlyTaking reports whether the function asks for a permit just once.
func (l *loan) isOnlyTaking() bool {
	around, _ := innermost(l.call, repeaters...)
	return around == l.in.at && !anyCall(l.in.body, func(call *ast.CallExpr) bool {
		return call != l.taking && lenders[l.calleeIn(structuresPath, call)] == "permit"
	})
}
