package check

import (
	"fmt"
	"go/ast"
	"go/types"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

// A condWait is one Wait of a sync.Cond, and the advice on moving it to Await.
type condWait struct {
	*checker
	at   cursor // the selector
	cond place

	mutex  place  // unknown if it has no name
	name   string // of the mutex, at the wait
	shared bool   // the Cond is on a read lock

	doubts []string // each rules out a move by rote
	hints  []string
}

func isCondWait(obj types.Object) bool { return nameIn("sync", obj) == "Cond.Wait" }

// adviseOnWaits gives one finding for each Wait of a sync.Cond.
func (c *checker) adviseOnWaits() {
	for at := range c.root.Preorder((*ast.SelectorExpr)(nil)) {
		if sel := at.Node().(*ast.SelectorExpr); isCondWait(c.info.Uses[sel.Sel]) {
			w := &condWait{checker: c, at: at, cond: c.unaliased(c.receiver(sel))}
			c.report(sel, "%s", w.advice())
		}
	}
}

func (w *condWait) advice() string {
	w.findMutex()
	loop := w.readLoop()
	w.checkEarlyWakes(loop)
	for _, part := range loop.parts() {
		w.checkReads(part)
		w.checkCalls(part, nil)
	}
	w.checkNil()

	verdict := "by rote"
	if len(w.doubts) > 0 {
		verdict = "needs thought"
	}
	action := "this Wait states no condition; count the events that it is signalled for, and await a change of the count"
	if len(loop.conditions()) == 0 {
		verdict = "needs thought"
	} else {
		action = fmt.Sprintf("replace the %s with\n%s.%s(%s)", loop.replaced, w.name, w.method(), loop.function())
	}
	text := strings.Join(slices.Concat([]string{verdict + ": " + action}, w.doubts, w.hints), "\n- ")
	return strings.ReplaceAll(text, "\n", "\n\t")
}

func (w *condWait) method() string {
	if w.shared {
		return "RAwait"
	}
	return "Await"
}

func (w *condWait) doubt(format string, args ...any) {
	addOnce(&w.doubts, fmt.Sprintf(format, args...))
}
func (w *condWait) hint(format string, args ...any) { addOnce(&w.hints, fmt.Sprintf(format, args...)) }

func addOnce[T comparable](list *[]T, item T) {
	if !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
}

func (w *condWait) where(n ast.Node) string {
	p := w.pass.Fset.Position(n.Pos())
	if p.Filename == w.pass.Fset.Position(w.at.Node().Pos()).Filename {
		return fmt.Sprintf("line %d", p.Line)
	}
	return fmt.Sprintf("%s:%d", filepath.Base(p.Filename), p.Line)
}

// concerns leaves tests out of the advice on other code, which is then the same
// for the package with its tests and without.
func (w *condWait) concerns(at cursor) bool {
	return w.inTestFile(w.at.Node()) || !w.inTestFile(at.Node())
}

// isSignal recognizes a Signal or Broadcast of our Cond.
func (w *condWait) isSignal(call *ast.CallExpr) bool {
	name := w.calleeIn("sync", call)
	method, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr)
	return ok && (name == "Cond.Signal" || name == "Cond.Broadcast") && w.unaliased(w.receiver(method)).isDeclaredAs(w.cond)
}

// isUpkeep reports whether the statement only makes, signals or drops the Cond,
// and so goes away with it.
func (w *condWait) isUpkeep(s ast.Stmt) bool {
	switch s := s.(type) {
	case *ast.ExprStmt:
		call, ok := s.X.(*ast.CallExpr)
		return ok && w.isSignal(call)
	case *ast.DeferStmt:
		return w.isSignal(s.Call)
	case *ast.AssignStmt:
		return len(s.Lhs) == 1 && w.isCondOrLocker(s.Lhs[0])
	case *ast.BlockStmt:
		return len(s.List) > 0 && !slices.ContainsFunc(s.List, func(s ast.Stmt) bool { return !w.isUpkeep(s) })
	case *ast.IfStmt:
		return w.isUpkeep(s.Body) && (s.Else == nil || w.isUpkeep(s.Else))
	}
	return false
}

func (w *condWait) isCondOrLocker(e ast.Expr) bool {
	p := w.unaliased(w.placeOf(e))
	if owner, ok := ownerOfLocker(p); ok {
		p = owner
	}
	return p.isDeclaredAs(w.cond)
}

// checkNil doubts a Cond that is compared with nil for more than its own upkeep.
func (w *condWait) checkNil() {
	for at := range w.root.Preorder((*ast.BinaryExpr)(nil)) {
		e := at.Node().(*ast.BinaryExpr)
		withNil := w.info.Types[e.Y].IsNil() && w.isCondOrLocker(e.X) || w.info.Types[e.X].IsNil() && w.isCondOrLocker(e.Y)
		if !withNil || !w.concerns(at) {
			continue
		}
		if s, ok := innermost(at, (*ast.IfStmt)(nil)); ok {
			if s := s.Node().(*ast.IfStmt); spanOf(s.Cond).contains(e.Pos()) && w.isUpkeep(s) {
				continue
			}
		}
		w.doubt("nil as state: %s tests %s; keep that fact in a bool before the Cond goes", w.where(e), w.source(e))
		return
	}
}

// checkReads doubts what a part of the condition reads, if that can change with no Unlock.
func (w *condWait) checkReads(part cursor) {
	for _, r := range w.readsIn(part, nil) {
		what := w.source(r.at)
		switch r.source {
		case theClock:
			w.doubt("%s reads the clock: use %sContext with a deadline, or have the timer call %s.Recheck", what, w.method(), w.name)
		case aContext:
			w.doubt("%s reads a context: pass that to %sContext, or call %s.Recheck when it ends", what, w.method(), w.name)
		default:
			changes := slices.DeleteFunc(slices.Clone(w.writes[r.of.declaration()]), func(at cursor) bool { return !w.concerns(at) })
			if slices.ContainsFunc(changes, func(at cursor) bool { return is[*ast.SendStmt](at.Node()) }) && is[*ast.UnaryExpr](r.at) {
				w.doubt("%s takes a value, which a condition must not: keep the values in a guarded field", what)
			} else if i := slices.IndexFunc(changes, func(at cursor) bool { return !w.isHeldAt(at, 0) }); i >= 0 {
				w.doubt("%s reads %s that %s may change without the lock: call %s.Recheck after each such change", what, r.source, w.where(changes[i].Node()), w.name)
			} else if len(changes) == 0 {
				w.doubt("%s reads %s that is changed elsewhere: call %s.Recheck after each change, or where the signal was", what, r.source, w.name)
			}
		}
	}
}

// checkCalls doubts a part of the condition that writes, locks or blocks.
// callers are the functions that led to it.
func (w *condWait) checkCalls(part cursor, callers []*function) {
	ownNodes(part, func(at cursor) {
		for _, change := range w.changesAt(at) {
			if v, indirect := w.base(change.target); v != nil && (isGlobal(v) || len(callers) == 0 && !declaredIn(v, part.Node()) ||
				len(callers) > 0 && (!declaredIn(v, callers[len(callers)-1].at.Node()) || indirect && !declaredIn(v, part.Node()))) {
				w.doubt("the condition writes %s at %s: it must only read, so make the change after the wait", w.source(change.target), w.where(at.Node()))
			}
		}
		call, ok := at.Node().(*ast.CallExpr)
		if !ok {
			return
		}
		if f := w.functionOf(w.definitionOf(call.Fun)); f != nil {
			if len(callers) < maxCallDepth && !slices.Contains(callers, f) {
				w.checkCalls(f.at.Child(f.body), append(callers, f))
			}
			return
		}
		switch method, _ := w.lockCall(call); {
		case method == "Lock" || method == "RLock":
			w.doubt("the condition calls %s at %s: it must take no lock, so keep a copy of what it reads under %s", w.source(call.Fun), w.where(call), w.name)
		case typeutil.StaticCallee(w.info, call) == nil && w.builtin(call) == "" && !w.info.Types[call.Fun].IsType() && !w.callsAny(contextReaders, call):
			w.hint("%s is not followed: it must only read what %s guards", w.source(call.Fun), w.name)
		}
	})
}
