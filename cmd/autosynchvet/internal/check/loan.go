package check

import (
	"go/ast"
	"go/types"
	"strings"

	"golang.org/x/tools/go/cfg"
	"golang.org/x/tools/go/types/typeutil"
)

// lenders has what each method of package structures lends.
var lenders = map[string]string{
	"Pool.Acquire": "lease", "Pool.TryAcquire": "lease", "Pool.AcquireN": "lease",
	"Semaphore.Acquire": "permit", "Semaphore.TryAcquire": "permit",
	"KeyedMutex.Lock": "key", "KeyedMutex.TryLock": "key", "KeyedMutex.RLock": "key", "KeyedMutex.TryRLock": "key",
}

// A loan follows the paths on which a lease, a permit or a key is held. It has
// a walk for its reading of conditions, with the lease or the unlock function
// for the state. It drops a path where the loan may pass into other hands.
type loan struct {
	*walk
	taking    *ast.CallExpr
	what      string
	semaphore place // of a permit

	leak ast.Node // a return, or the taking in the next round
}

// checkLoan reports a loan that is kept on some path, or given back when it may have failed.
func (c *checker) checkLoan(at cursor) {
	call, f := at.Node().(*ast.CallExpr), c.functionAround(at)
	what := lenders[c.calleeIn(structuresPath, call)]
	if what == "" || f == nil || startedBy(at) != nil {
		return
	}
	s := c.newEntry(at, place{}, f)
	l := &loan{walk: &walk{checker: c, stay: s, assumed: conditionsAround(at, f), visited: make(map[visit]bool)}, taking: call, what: what}
	// Tests and main hold on to things on purpose, and soon end.
	mayKeep := c.inTestFile(call) || c.runsOnce(f.at)
	if what == "permit" {
		l.semaphore = c.placeOf(c.operands(call)[0])
		l.checkDeferredFirst()
	} else if target := targetOf(at); target != nil && types.ExprString(target) == "_" || is[*ast.ExprStmt](at.Parent().Node()) {
		if !mayKeep {
			c.report(call, "the %s from %s is dropped, and can never be given back", what, nameOf(call.Fun))
		}
		return
	} else if v := c.variable(target); declaredIn(v, f.body) && !l.isCapturedEarlier(v) {
		s.state = v
	} else {
		return
	}

	for _, b := range f.graph.Blocks {
		for i, n := range b.Nodes {
			if b.Live && spanOf(n).contains(call.Pos()) {
				l.follow(b, i+1, path{unconfirmed: s.outcome != nil || targetOf(at) == nil})
			}
		}
	}
	switch {
	case l.leak == nil || mayKeep:
	case l.leak == call:
		c.report(call, "the %s from %s is not given back before the next round; give it back on every path", what, nameOf(call.Fun))
	default:
		c.report(call, "the %s from %s is not given back on the path that returns at line %d; defer that after the check", what, nameOf(call.Fun), c.line(l.leak.Pos()))
	}
}

func (l *loan) isCapturedEarlier(v *types.Var) bool {
	for at := range l.in.at.Child(l.in.body).Preorder((*ast.FuncLit)(nil), (*ast.UnaryExpr)(nil)) {
		if at.Node().Pos() < l.taking.Pos() && l.mentions(at.Node(), v) {
			return true
		}
	}
	return false
}

func (l *loan) reportEarly(release *ast.CallExpr) {
	if l.what == "lease" || strings.HasPrefix(typeutil.Callee(l.info, l.taking).Name(), "Try") || !l.neverEnds(l.taking.Args[0]) {
		l.report(release, "%s comes before the result of %s is checked, so a failure gives back what was never taken; move it after the check",
			nameOf(release.Fun), nameOf(l.taking.Fun))
	}
}

func (l *loan) givesBack(call *ast.CallExpr) bool {
	switch l.calleeIn(structuresPath, call) {
	case "Semaphore.Release":
		return l.placeOf(l.operands(call)[0]).is(l.semaphore)
	case "Lease.Release", "Lease.Discard":
		return l.state != nil && l.variable(l.operands(call)[0]) == l.state
	}
	return l.state != nil && l.variable(call.Fun) == l.state
}

func (l *loan) follow(b *cfg.Block, from int, p path) {
	for _, n := range b.Nodes[from:] {
		if spanOf(n).contains(l.taking.Pos()) {
			l.noteLeak(l.taking, p)
			return
		}
		if release := directCall(n); release != nil && l.givesBack(release) {
			if p.unconfirmed && l.outcome != nil && !p.outcomeRead {
				l.reportEarly(release)
			}
			return
		}
		if l.mayPassOn(n) {
			return
		}
		if ret, ok := n.(*ast.ReturnStmt); ok {
			l.noteLeak(ret, p)
		}
		p.outcomeRead = p.outcomeRead || l.mentions(n, l.outcome)
		p.outcomeStale = p.outcomeStale || l.reassigns(n, place{root: l.outcome})
	}

	succs := b.Succs
	if cond := l.conditionOf(b); cond != nil {
		value, known := l.truth(cond, p)
		if !known && (l.testsLocalFlag(cond) || l.followsBranch(cond, l.givesBack)) {
			return
		}
		if known {
			taken, other := succs[0], succs[1]
			if !value {
				taken, other = other, taken
			}
			succs = []*cfg.Block{taken}
			if p.unconfirmed && (spanOf(cond).contains(l.taking.Pos()) || l.mentions(cond, l.outcome) || l.mentions(cond, l.state)) {
				p.unconfirmed = false
				l.checkFailed(other)
			}
		}
	}
	for _, succ := range succs {
		if next := (visit{succ, p}); !l.visited[next] {
			l.visited[next] = true
			l.follow(succ, 0, p)
		}
	}
}

// checkFailed reports a loan that is given back in the branch for its failure.
func (l *loan) checkFailed(b *cfg.Block) {
	if b.Kind != cfg.KindIfThen && b.Kind != cfg.KindIfElse {
		return
	}
	for _, n := range b.Nodes {
		// With a permit, the one that is released may be from an earlier call.
		if call := directCall(n); call != nil && l.givesBack(call) && (l.state != nil || l.isOnlyTaking()) {
			l.report(call, "%s is called where %s has failed, and took nothing; drop it", nameOf(call.Fun), nameOf(l.taking.Fun))
		}
	}
}

// directCall returns the call that is, or is deferred by, the statement n.
func directCall(n ast.Node) *ast.CallExpr {
	switch n := n.(type) {
	case *ast.DeferStmt:
		return n.Call
	case *ast.ExprStmt:
		call, _ := n.X.(*ast.CallExpr)
		return call
	}
	return nil
}

// mayPassOn reports whether somebody else may have the loan after n.
func (l *loan) mayPassOn(n ast.Node) bool {
	if l.what == "permit" {
		return is[*ast.SendStmt](n) || is[*ast.GoStmt](n) || l.mayRelease(n, nil)
	}
	at, ok := l.in.at.FindNode(n)
	if !ok {
		return false
	}
	for id := range at.Preorder((*ast.Ident)(nil)) {
		method, isMethod := id.Parent().Node().(*ast.SelectorExpr)
		if l.variable(id.Node()) == l.state && !is[*ast.BinaryExpr](id.Parent().Node()) && (!isMethod || method.Sel.Name != "Value") {
			return true
		}
	}
	return false
}

func (l *loan) noteLeak(at ast.Node, p path) {
	if l.leak == nil && !p.unconfirmed && (l.what != "permit" || l.skipsRelease(at)) {
		l.leak = at
	}
}
