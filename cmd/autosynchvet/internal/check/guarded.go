package check

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// findWrites notes where the package changes a map, a channel or an atomic.
func (c *checker) findWrites() {
	c.writes = make(map[*types.Var][]cursor)
	for at := range c.root.Preorder((*ast.AssignStmt)(nil), (*ast.IncDecStmt)(nil), (*ast.SendStmt)(nil), (*ast.CallExpr)(nil)) {
		var changed []ast.Expr
		switch n := at.Node().(type) {
		case *ast.SendStmt:
			changed = append(changed, n.Chan)
		case *ast.CallExpr:
			operation := c.atomicOperation(n)
			if operation != "" && !strings.HasPrefix(operation, "Load") || slices.Contains([]string{"clear", "close", "delete"}, c.builtin(n)) {
				changed = append(changed, c.operands(n)[0])
			}
		default:
			targets, _ := assignment(n)
			for _, target := range targets {
				if entry, ok := ast.Unparen(target).(*ast.IndexExpr); ok && isMap(c.info.TypeOf(entry.X)) {
					changed = append(changed, entry.X)
				}
			}
		}
		for _, e := range changed {
			if v := c.placeOf(e).declaration(); v != nil {
				c.writes[v] = append(c.writes[v], at)
			}
		}
	}
}

// findAwaited notes the fields that a condition reads beside its mutex, which
// must therefore guard them.
func (c *checker) findAwaited() {
	c.awaited = make(map[*types.Var]place)
	for at := range c.root.Preorder((*ast.CallExpr)(nil)) {
		fun, f, lock := c.conditionOfAwait(at.Node().(*ast.CallExpr))
		if f == nil || !lock.known() {
			continue
		}
		for n := range ast.Preorder(f.body) {
			if field, ok := n.(*ast.SelectorExpr); ok {
				if p := c.inCaller(c.placeOf(field), f, &ast.CallExpr{Fun: fun}); p.root == lock.root && len(p.steps) > 0 {
					c.awaited[p.declaration()] = lock
				}
			}
		}
	}
}

func isMap(t types.Type) bool {
	_, ok := t.Underlying().(*types.Map)
	return ok
}

// isLiveMap reports whether e is a field with a map that the package changes in
// place, and that the function around e does not replace.
func (c *checker) isLiveMap(e ast.Expr) bool {
	field := c.placeOf(e)
	if !is[*ast.SelectorExpr](ast.Unparen(e)) || !field.known() || !isMap(c.info.TypeOf(e)) || len(c.writes[field.declaration()]) == 0 {
		return false
	}
	at, _ := c.root.FindByPos(e.Pos(), e.End())
	f := c.functionAround(at)
	return f != nil && !c.replaces(f, field, make(map[*function]bool))
}

// replaces reports whether f, or a function that it calls, assigns to the field or to what holds it.
func (c *checker) replaces(f *function, field place, seen map[*function]bool) bool {
	seen[f] = true
	for n := range ast.Preorder(f.body) {
		if s, ok := n.(*ast.AssignStmt); ok && slices.ContainsFunc(s.Lhs, func(target ast.Expr) bool {
			p := c.placeOf(target)
			return !is[*ast.Ident](target) && !is[*ast.IndexExpr](target) && (field.within(p) || field.isDeclaredAs(p))
		}) {
			return true
		}
	}
	return anyCall(f.body, func(call *ast.CallExpr) bool {
		callee := c.functionOf(call.Fun)
		return callee != nil && !seen[callee] && c.replaces(callee, field, seen)
	})
}

// isGuardedMap reports whether e is a live map beside the stay's mutex, read after it was locked.
func (c *checker) isGuardedMap(e ast.Expr, s *stay) bool {
	return isMutex(s.monitor) && e.Pos() > s.call.Node().Pos() && c.placeOf(e).root == s.monitor.root && c.isLiveMap(e)
}
