package check

import (
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/cfg"
	"golang.org/x/tools/go/types/typeutil"
)

// leave applies a call that leaves, now or deferred. It reports whether to go on.
func (w *walk) leave(at cursor, p *path) bool {
	call, deferred := at.Node().(*ast.CallExpr), startedBy(at) != nil
	w.sawExit = true
	if p.left && !deferred || p.deferred && deferred {
		if !p.doubtful {
			w.reportSecondExit(call, p)
		}
		return false
	}
	if deferred && p.unconfirmed && !p.outcomeRead && !p.outcomeStale && w.outcome != nil {
		w.checkDeferredEarly(call)
	}
	p.deferred, p.left = p.deferred || deferred, p.left || !deferred
	p.exit, p.branchedExit = call, !w.isUnconditional(at, w.in)
	return true
}

func (w *walk) reportSecondExit(call *ast.CallExpr, p *path) {
	if p.exit == nil {
		w.reportExitInBody(call, call.Fun, w.monitor)
		return
	}
	w.report(call, "%s releases %s a second time, after line %d; drop one of the two", nameOf(call.Fun), w.monitor, w.line(p.exit.Pos()))
}

// checkDeferredEarly reports an Exit that is deferred while the entry may yet fail.
func (w *walk) checkDeferredEarly(exit *ast.CallExpr) {
	entry := w.call.Node().(*ast.CallExpr)
	if w.fallible && (len(entry.Args) == 0 || !w.neverEnds(entry.Args[0])) {
		w.report(exit, "%s is deferred before the result of %s is checked, so a failure releases a lock that is not ours; defer it after the check",
			nameOf(exit.Fun), nameOf(entry.Fun))
	}
}

// checkFailure reports an Exit in the block that follows a failure of EnterWhen.
func (w *walk) checkFailure(b *cfg.Block) {
	entry := w.call.Node().(*ast.CallExpr)
	if method, _ := w.lockMethod(entry.Fun); method != "EnterWhen" || b.Kind != cfg.KindIfThen && b.Kind != cfg.KindIfElse {
		return
	}
	for _, n := range b.Nodes {
		if anyCall(n, func(call *ast.CallExpr) bool { return w.effect(call).mayEnter(w.monitor) }) {
			return
		}
		if s, ok := n.(*ast.ExprStmt); ok {
			if call, ok := s.X.(*ast.CallExpr); ok && contains(w.effect(call).leaves, w.monitor) {
				w.report(call, "%s is called where %s has failed, which returns outside the monitor; drop it", nameOf(call.Fun), nameOf(entry.Fun))
			}
		}
	}
}

// checkMode reports a reader's call under an RWMutex's write lock, or a writer's
// under its read lock. It returns whether the call is in order.
func (w *walk) checkMode(call *ast.CallExpr) bool {
	method, lock := w.lockMethod(call.Fun)
	if w.isBody() || !lock.is(w.monitor) || strings.HasSuffix(method, "Lock") {
		return true
	}
	entry, _ := w.lockMethod(w.call.Node().(*ast.CallExpr).Fun)
	for _, modes := range [][2][]string{{methodsOfReader, methodsOfWriter}, {methodsOfWriter, methodsOfReader}} {
		if i := slices.Index(modes[1], method); i >= 0 && slices.Contains(modes[0], entry) {
			w.report(call, "%s does not match the %s at line %d; use %s", nameOf(call.Fun), entry, w.line(w.call.Node().Pos()), modes[0][i])
			return false
		}
	}
	return true
}

// mayUnlock reports whether the call could release our mutex under another name.
func (w *walk) mayUnlock(call *ast.CallExpr, effect *summary) bool {
	if callee, ok := typeutil.Callee(w.info, call).(*types.Func); ok && effect.opaque && strings.Contains(strings.ToLower(callee.Name()), "unlock") {
		return !strings.Contains(nameIn("sync", callee), "Mutex.")
	}
	return slices.ContainsFunc(effect.leaves, func(m place) bool { return !m.known() || mayBeSame(m, w.monitor) })
}

func (w *walk) checkReturn(ret *ast.ReturnStmt, p path) {
	switch {
	case p.left && p.deferred && !p.doubtful && w.isBody():
		w.reportExitInBody(p.exit, p.exit.Fun, w.monitor)
	case p.left && p.deferred && !p.doubtful:
		w.report(p.exit, "%s releases %s, and so does another call on the path that returns at line %d, one of them deferred; drop one of the two",
			nameOf(p.exit.Fun), w.monitor, w.line(ret.Pos()))
	}
	if w.isBody() || p.unconfirmed {
		return
	}
	if p.left || p.deferred {
		w.returnsOutside = append(w.returnsOutside, ret)
	}
	if p.left {
		return
	}
	returned := w.pointers[w.firstResult(ret, w.in)] ||
		slices.ContainsFunc(ret.Results, func(e ast.Expr) bool { return w.holds(e, w.pointers) || w.isGuardedMap(e, w.stay) })
	switch {
	case returned && p.deferred:
		w.report(ret, "the state of %s is returned past the deferred %s; return a copy of what the caller needs", w.monitor, exitOf(w.monitor))
	case !returned && !p.deferred && !w.excused:
		w.returnsInside = append(w.returnsInside, ret)
	}
}

// checkReturnsInside reports a missing Exit, once all paths are known.
func (w *walk) checkReturnsInside() {
	for _, ret := range w.returnsInside {
		if !isMutex(w.monitor) || !w.meansToHold(ret) {
			call, exit := w.call.Node().(*ast.CallExpr), exitOf(w.monitor)
			w.report(call, "%s has no %s on the path that returns at line %d; defer the %[2]s once inside", nameOf(call.Fun), exit, w.line(ret.Pos()))
		}
	}
}

// meansToHold reports whether the function may hand its mutex to the caller here:
// it says so, it never unlocks, or it unlocks only where it fails.
func (w *walk) meansToHold(ret *ast.ReturnStmt) bool {
	unlocksOnSuccess := slices.ContainsFunc(w.returnsOutside, func(other *ast.ReturnStmt) bool { return !w.mayFail(other) })
	return len(w.returnsOutside) == 0 || mentionsLocking(w.in) || !unlocksOnSuccess && !w.mayFail(ret)
}

// mayFail reports whether the last result is false, a nil pointer, or an error other than nil.
func (w *walk) mayFail(ret *ast.ReturnStmt) bool {
	if len(ret.Results) == 0 {
		return false
	}
	last, results := w.info.Types[ret.Results[len(ret.Results)-1]], w.in.signature.Results()
	if isError(results.At(results.Len() - 1).Type()) {
		return !last.IsNil()
	}
	return last.IsNil() || last.Value != nil && last.Value.Kind() == constant.Bool && !constant.BoolVal(last.Value)
}

// mentionsLocking reports whether f's name or doc comment hints at who holds a lock.
func mentionsLocking(f *function) bool {
	decl, ok := f.at.Node().(*ast.FuncDecl)
	return ok && speaksOfLocking.MatchString(decl.Name.Name+" "+decl.Doc.Text())
}
