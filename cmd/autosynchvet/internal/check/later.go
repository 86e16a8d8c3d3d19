package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

var (
	// spawners lists the functions that run their argument on a new goroutine.
	spawners = map[string][]string{
		"sync":                       {"WaitGroup.Go"},
		"golang.org/x/sync/errgroup": {"Group.Go", "Group.TryGo"},
	}
	// schedulers lists those that keep a function to run later.
	schedulers = map[string][]string{
		"time":     {"AfterFunc"},
		"context":  {"AfterFunc"},
		"runtime":  {"AddCleanup", "SetFinalizer"},
		"net/http": {"HandleFunc", "ServeMux.HandleFunc", "Server.RegisterOnShutdown"},
	}
)

func (c *checker) startsGoroutine(call cursor) bool {
	return is[*ast.GoStmt](startedBy(call)) || c.callsAny(spawners, call.Node().(*ast.CallExpr))
}

// laterCallbacks returns the arguments that are functions, and may run after the
// call has returned. One that is handed to the state itself is left out.
func (c *checker) laterCallbacks(call *ast.CallExpr, state pointers) (callbacks []ast.Expr) {
	operands := c.operands(call)
	if c.callsAny(schedulers, call) {
		callbacks = slices.Clone(call.Args)
	} else if f := c.functionOf(call.Fun); f != nil && len(operands) > 0 && !c.reaches(operands[0], state) {
		for param, operand := range c.bindings(f, call) {
			if isFunction(param.Type()) && c.retains(f, param) {
				callbacks = append(callbacks, operand)
			}
		}
	}
	return slices.DeleteFunc(callbacks, func(e ast.Expr) bool { return !isFunction(c.info.TypeOf(e)) })
}

func isFunction(t types.Type) bool {
	_, ok := t.Underlying().(*types.Signature)
	return ok
}

// retains reports whether f keeps its parameter beyond the call.
func (c *checker) retains(f *function, param *types.Var) bool {
	if _, done := f.retains[param]; !done {
		f.retains[param] = false
		c.escapes(&stay{in: f}, pointers{param: true}, func(ast.Node, string) { f.retains[param] = true })
	}
	return f.retains[param]
}

// entersFirst reports whether e is a literal that takes a lock before it uses the pointers.
func (c *checker) entersFirst(e ast.Expr, set pointers) bool {
	for n := range ast.Preorder(c.definitionOf(e)) {
		if call, ok := n.(*ast.CallExpr); ok && len(c.effect(call).keeps) > 0 || ok && c.takesBody(call) {
			return true
		}
		if set[c.variable(n)] {
			break
		}
	}
	return false
}

// isJoined reports whether f waits for the goroutine before it leaves: with the
// Wait of a group, or on a channel, that the call which starts it mentions.
func (c *checker) isJoined(start cursor, f *function) (joined bool) {
	left := false
	f.own(func(at cursor) {
		later := at.Node().Pos() >= start.Node().End()
		var signal ast.Expr
		switch n := at.Node().(type) {
		case *ast.CallExpr:
			left = left || later && startedBy(at) == nil && len(c.effect(n).leaves) > 0
			if method, ok := n.Fun.(*ast.SelectorExpr); ok && method.Sel.Name == "Wait" {
				signal = method.X
				later = later || is[*ast.DeferStmt](startedBy(at)) && !c.leavesAfter(n, f)
			}
		case *ast.UnaryExpr:
			if n.Op == token.ARROW && !hasAlternative(at) {
				signal = n.X
			}
		case *ast.RangeStmt:
			if isChannel(c.info.TypeOf(n.X)) {
				signal = n.X
			}
		}
		if signal != nil && later && !left {
			v, _ := c.base(signal)
			joined = joined || c.mentions(start.Node(), v) || c.mentions(c.definitionOf(start.Node().(*ast.CallExpr).Fun), v)
		}
	})
	return joined
}

// leavesAfter reports whether f has an Exit below n, which runs before n if n is deferred.
func (c *checker) leavesAfter(n ast.Node, f *function) bool {
	return anyCall(f.body, func(call *ast.CallExpr) bool { return call.Pos() > n.Pos() && len(c.effect(call).leaves) > 0 })
}

// hasAlternative reports whether the receive is one of several cases of a select.
func hasAlternative(receive cursor) bool {
	clause, _ := innermost(receive, (*ast.CommClause)(nil))
	return isCase(receive) && len(clause.Parent().Node().(*ast.BlockStmt).List) > 1
}

// checkUnlockedCallback reports a goroutine or callback that takes no lock, and
// assigns to a field that the condition of an Await reads.
func (c *checker) checkUnlockedCallback(at cursor) {
	call := at.Node().(*ast.CallExpr)
	var callbacks []ast.Expr
	switch {
	case len(c.awaited) == 0:
	case c.startsGoroutine(at):
		if in := c.functionAround(at); in != nil && !c.isJoined(at, in) {
			callbacks = append([]ast.Expr{call.Fun}, call.Args...)
		}
	case c.callsAny(schedulers, call):
		callbacks = call.Args
	}
	for _, callback := range callbacks {
		fun := c.definitionOf(callback)
		f := c.functionOf(fun)
		if f == nil || len(c.summarize(f).touches) > 0 || c.mayLeave(f) {
			continue
		}
		f.own(func(at cursor) {
			targets, _ := assignment(at.Node())
			for _, target := range targets {
				p := c.placeOf(target)
				if lock, ok := c.awaited[p.declaration()]; ok && !declaredIn(p.root, f.body) {
					c.reportIn(fun, target, "changes %s later, without %s, so those who await it race and sleep on; lock it there", p, lock)
				}
			}
		})
	}
}
