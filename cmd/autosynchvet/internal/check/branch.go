package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/cfg"
)

// successors returns where a path can go from b, given that the entry succeeded.
func (w *walk) successors(b *cfg.Block, p path) (next []visit) {
	succs := b.Succs
	if cond := w.conditionOf(b); cond != nil {
		value, known := w.truth(cond, p)
		aboutEntry := !p.outcomeStale && w.mentions(cond, w.outcome)
		switch {
		case known && value:
			succs = succs[:1]
		case known:
			succs = succs[1:]
		case !p.left && w.testsLocalFlag(cond):
			return nil
		case !p.left && w.followsBranch(cond, func(call *ast.CallExpr) bool { return contains(w.effect(call).leaves, w.monitor) }):
			return nil
		}
		if known && aboutEntry && p.unconfirmed {
			w.checkFailure(b.Succs[1-slices.Index(b.Succs, succs[0])])
		}
		if known && (aboutEntry || w.decides(cond) || w.mentions(cond, w.state)) {
			p.unconfirmed = false
		}
	}
	p.doubtful = p.doubtful || p.branchedExit && len(succs) > 1
	for _, succ := range succs {
		next = append(next, visit{succ, p})
	}
	return next
}

// conditionOf returns the expression that chooses between b's two successors.
func (w *walk) conditionOf(b *cfg.Block) ast.Expr {
	if len(b.Succs) != 2 || len(b.Nodes) == 0 {
		return nil
	}
	at, ok := w.in.at.FindNode(b.Nodes[len(b.Nodes)-1])
	if !ok || !is[ast.Expr](at.Node()) {
		return nil
	}
	cond := at.Node().(ast.Expr)
	switch at.Parent().Node().(type) {
	case *ast.IfStmt, *ast.ForStmt:
		return cond
	case *ast.CaseClause:
		if s, ok := at.Parent().Parent().Parent().Node().(*ast.SwitchStmt); ok {
			if s.Tag != nil {
				return &ast.BinaryExpr{X: s.Tag, Op: token.EQL, Y: cond}
			}
			return cond
		}
	}
	return nil
}

func (w *walk) truth(cond ast.Expr, p path) (value, known bool) {
	cond = ast.Unparen(cond)
	isOutcome := func(e ast.Expr) bool { return w.outcome != nil && !p.outcomeStale && w.variable(e) == w.outcome }
	if isOutcome(cond) || w.isEntry(cond) {
		return true, true
	}
	if value, known := w.assumed[types.ExprString(cond)]; known && !w.mentions(cond, w.outcome) {
		return value, true
	}
	switch e := cond.(type) {
	case *ast.UnaryExpr:
		value, known = w.truth(e.X, p)
		return !value, known
	case *ast.CallExpr: // errors.Is and errors.As
		return false, w.calleeIn("errors", e) != "" && isOutcome(e.Args[0])
	case *ast.BinaryExpr:
		if isLogical(e) {
			decisive := e.Op == token.LOR
			x, xKnown := w.truth(e.X, p)
			y, yKnown := w.truth(e.Y, p)
			if xKnown && x == decisive || yKnown && y == decisive {
				return decisive, true
			}
			return !decisive, xKnown && yKnown
		}
		withNil := w.info.Types[e.Y].IsNil()
		if isOutcome(e.X) && !isFlag(w.outcome) || withNil && w.isEntry(e.X) {
			return withNil == (e.Op == token.EQL), true
		}
		if withNil && w.state != nil && w.variable(e.X) == w.state {
			return e.Op == token.NEQ, true
		}
	}
	return false, false
}

func (w *walk) isEntry(e ast.Expr) bool { return !w.isBody() && ast.Unparen(e) == w.call.Node() }

// decides reports whether cond is the call that enters, such as TryLock, or its negation.
func (w *walk) decides(cond ast.Expr) bool {
	if not, ok := ast.Unparen(cond).(*ast.UnaryExpr); ok && not.Op == token.NOT {
		cond = not.X
	}
	return w.isEntry(cond) && hasInfo(w.info.TypeOf(cond), types.IsBoolean)
}

// followsBranch reports whether an earlier if statement tests one of cond's
// variables, leaves, and goes on. Then "if c { Exit }" may be matched by "if !c { Exit }".
func (w *walk) followsBranch(cond ast.Expr, leaves func(*ast.CallExpr) bool) bool {
	for n := range ast.Preorder(w.in.body) {
		s, ok := n.(*ast.IfStmt)
		if !ok || s.End() > cond.Pos() || len(s.Body.List) == 0 {
			continue
		}
		last := s.Body.List[len(s.Body.List)-1]
		if !is[*ast.ReturnStmt](last) && !is[*ast.BranchStmt](last) &&
			slices.ContainsFunc(w.variablesIn(s.Cond), func(v *types.Var) bool { return w.mentions(cond, v) }) &&
			anyCall(s.Body, leaves) {
			return true
		}
	}
	return false
}

// testsLocalFlag reports whether cond reads a variable that the function sets
// to true or false, perhaps to remember that it is inside.
func (w *walk) testsLocalFlag(cond ast.Expr) bool {
	tested := w.variablesIn(cond)
	for n := range ast.Preorder(w.in.body) {
		targets, values := assignment(n)
		for i, value := range values {
			if v := w.variable(targets[i]); slices.Contains(tested, v) && isFlag(v) && w.info.Types[value].Value != nil {
				return true
			}
		}
	}
	return false
}

// conditionsAround returns the value of each if condition that leads to the
// cursor, so that "if c { Enter }" is matched by "if c { Exit }".
func conditionsAround(at cursor, f *function) map[string]bool {
	conditions := make(map[string]bool)
	for ; at != f.at; at = at.Parent() {
		if s, ok := at.Parent().Node().(*ast.IfStmt); ok && (at.Node() == s.Body || at.Node() == s.Else) {
			cond, value := ast.Unparen(s.Cond), at.Node() == s.Body
			if not, ok := cond.(*ast.UnaryExpr); ok && not.Op == token.NOT {
				cond, value = ast.Unparen(not.X), !value
			}
			conditions[types.ExprString(cond)] = value
		}
	}
	return conditions
}

func isLogical(e *ast.BinaryExpr) bool { return e.Op == token.LAND || e.Op == token.LOR }
