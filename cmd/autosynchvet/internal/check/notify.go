package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// checkNotify reports a Notify whose request a loop can abandon, round after round.
func (c *checker) checkNotify(at cursor) {
	call := at.Node().(*ast.CallExpr)
	callee := typeutil.Callee(c.info, call)
	if !isPublic(callee) || callee.Name() != "Notify" {
		return
	}
	loop, ok := innermost(at, repeaters...)
	if !ok || !isLoop(loop.Node()) || !c.outlivesRound(call.Args[0], loop) {
		return
	}
	receives := []cursor{at.Parent()}
	if v := c.variable(targetOf(at)); declaredIn(v, at.Parent().Node()) && at.Parent().Parent().Parent() == loop {
		for id := range loop.Preorder((*ast.Ident)(nil)) {
			if c.info.Uses[id.Node().(*ast.Ident)] == v {
				receives = append(receives, id.Parent())
			}
		}
		receives = receives[1:]
	}
	if len(receives) == 1 && c.canPassOver(receives[0], loop) {
		c.report(call, "%s leaves a request behind in each round that takes another case; "+
			"call it once before the loop, or cancel a context of its own in each round", nameOf(call.Fun))
	}
}

// outlivesRound reports whether ctx is known to go on when a round of the loop ends.
func (c *checker) outlivesRound(ctx ast.Expr, loop cursor) bool {
	v := c.placeOf(ctx).root
	if v == nil {
		return c.neverEnds(ctx)
	}
	if !declaredIn(v, loop.Node()) {
		return !c.assigns(loop.Node(), c.placeOf(ctx))
	}
	// It is made in the loop, but its cancel function may only be deferred.
	id, _ := loop.FindByPos(v.Pos(), v.Pos()+1)
	targets, values := assignment(id.Parent().Node())
	if len(targets) != 2 || len(values) != 1 {
		return false
	}
	if call, ok := values[0].(*ast.CallExpr); !ok || c.calleeIn("context", call) != "WithCancel" || !c.outlivesRound(call.Args[0], loop) {
		return false
	}
	cancel := types.Object(c.variable(targets[1]))
	for use := range loop.Preorder((*ast.Ident)(nil)) {
		if c.info.Uses[use.Node().(*ast.Ident)] == cancel && !is[*ast.DeferStmt](startedBy(use.Parent())) {
			return false
		}
	}
	return true
}

// canPassOver reports whether the receive is a case of a select of the loop,
// in which another case goes on to the next round.
func (c *checker) canPassOver(receive, loop cursor) bool {
	e, ok := receive.Node().(*ast.UnaryExpr)
	if around, _ := innermost(receive, repeaters...); !ok || e.Op != token.ARROW || around != loop || !hasAlternative(receive) {
		return false
	}
	own, _ := innermost(receive, (*ast.CommClause)(nil))
	ends := func(list []ast.Stmt) bool {
		return c.leaves(list, loop.Node()) && !c.continues(list[len(list)-1], loop.Node())
	}
	if ends(statementsOf(own.Parent().Parent().Parent().Node())) {
		return false
	}
	return slices.ContainsFunc(own.Parent().Node().(*ast.BlockStmt).List, func(s ast.Stmt) bool {
		other := s.(*ast.CommClause)
		isDone := other.Comm != nil && anyCall(other.Comm, func(call *ast.CallExpr) bool { return c.callsAny(contextReaders, call) })
		return other != own.Node() && !isDone && !ends(other.Body)
	})
}
