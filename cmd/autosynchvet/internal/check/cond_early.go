package check

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/cfg"
)

// checkEarlyWakes doubts a change that can make the condition true, if the mutex
// is then unlocked and other work is done before the signal. A Wait sleeps
// through that work, and an Await does not.
func (w *condWait) checkEarlyWakes(l *waitLoop) {
	wanted := make(needs)
	for _, t := range l.conditions() {
		way := down
		if t.want {
			way = up
		}
		w.addNeeds(wanted, t.Expr, way, nil)
	}
	for _, c := range l.clauses {
		if c.init != nil && len(c.init.Lhs) > len(c.init.Rhs) {
			w.addNeeds(wanted, c.init.Rhs[0], either, nil)
		}
	}
	for at := range w.root.Preorder((*ast.AssignStmt)(nil), (*ast.IncDecStmt)(nil), (*ast.CallExpr)(nil)) {
		for _, change := range w.changesAt(at) {
			v := w.changed(change)
			way, read := wanted[v]
			element, ok := change.target.(*ast.IndexExpr)
			keepsLength := ok && !isMap(w.info.TypeOf(element.X)) && way != either
			if !read || keepsLength || way*change.way < 0 || !w.concerns(at) || w.isPrivate(change, at, l) {
				continue
			}
			t := &trail{condWait: w, write: at.Node(), outcomes: make(map[trailCall][]progress)}
			if way*change.way == either {
				t.provisional = v
			}
			t.followFrom(at, progress{}, 0)
			if t.signal != nil {
				delete(wanted, v) // One report for a field will do.
				w.doubt("early wake: %s changes %s and %s unlocks, but the signal is at %s, after the work at %s; "+
					"%s can return before that work, so make the change where the signal is",
					w.where(t.write), w.source(change.target), w.where(t.found.unlock), w.where(t.signal), w.where(t.found.work), w.method())
			}
		}
	}
}

// isPrivate reports whether the change is to a function's own copy of a value,
// which the loop does not mention.
func (w *condWait) isPrivate(change change, at cursor, l *waitLoop) bool {
	v, indirect := w.base(change.target)
	f := w.functionAround(at)
	return f != nil && declaredIn(v, f.at.Node()) && !indirect &&
		!slices.ContainsFunc(l.parts(), func(part cursor) bool { return w.mentions(part.Node(), v) })
}

// changed returns the field or variable that the change is to, or to an element of.
func (c *checker) changed(change change) *types.Var {
	target := ast.Unparen(change.target)
	if element, ok := target.(*ast.IndexExpr); ok {
		target = element.X
	}
	return c.placeOf(target).declaration()
}

// A trail follows the paths from one write to the next signal, into the
// package's functions and out to their callers.
type trail struct {
	*condWait
	write ast.Node
	// provisional is what was written, if it is not known that this helps the
	// condition. Then the signal is taken to be for any later write to it.
	provisional *types.Var
	outcomes    map[trailCall][]progress
	calls       int // that are being followed

	signal ast.Node // the first that was found to be late
	found  progress
}

// A progress is how far a path has come since the write.
type progress struct{ unlock, work ast.Node }

func (p progress) stage() [2]bool { return [2]bool{p.unlock != nil, p.work != nil} }

type trailCall struct {
	f     *function
	stage [2]bool
}

// addStages keeps one path for each stage.
func addStages(list []progress, more ...progress) []progress {
	for _, p := range more {
		if !slices.ContainsFunc(list, func(q progress) bool { return p.stage() == q.stage() }) {
			list = append(list, p)
		}
	}
	return list
}

// followFrom goes on after the node at the cursor, and then in the callers. It
// goes only one declared function beyond the end of the critical section.
func (t *trail) followFrom(at cursor, p progress, depth int) {
	f := t.functionAround(at)
	if f == nil || depth > maxCallDepth {
		return
	}
	var returns []progress
	for _, b := range f.graph.Blocks {
		for i, n := range b.Nodes {
			if b.Live && spanOf(n).contains(at.Node().Pos()) {
				returns = t.run(f, b, i, at.Node().End(), p)
			}
		}
	}
	if returns == nil {
		return
	}
	for _, site := range t.referencesTo(f) {
		call, ok := site.Parent().Node().(*ast.CallExpr)
		if !ok || startedBy(site.Parent()) != nil {
			continue
		}
		for _, p := range returns {
			if p.unlock != nil && literalOf(f) == nil && !spanOf(f.body).contains(p.unlock.Pos()) {
				continue
			}
			// A helper that is given f may run it under the lock.
			if helper := t.functionOf(call.Fun); call.Fun != site.Node() && helper != nil && p.unlock == nil && anyCall(helper.body, t.unlocks) {
				p.unlock = call
			}
			t.followFrom(site.Parent(), p, depth+1)
		}
	}
}

func (t *trail) unlocks(call *ast.CallExpr) bool {
	method, ours := t.lockCall(call)
	return ours && method == "Unlock"
}

// run follows f from node i of b, but for what ends by done. It returns the paths that return.
func (t *trail) run(f *function, b *cfg.Block, i int, done token.Pos, p progress) (returns []progress) {
	type visit struct {
		block *cfg.Block
		stage [2]bool
	}
	visited := make(map[visit]bool)
	var block func(*cfg.Block, int, token.Pos, progress)
	block = func(b *cfg.Block, from int, done token.Pos, p progress) {
		paths := []progress{p}
		for _, n := range b.Nodes[from:] {
			if at, ok := f.at.FindNode(n); ok {
				paths = t.evaluate(at, done, paths)
			}
			done = token.NoPos
			if is[*ast.ReturnStmt](n) {
				returns = addStages(returns, t.runDeferred(f, n, paths)...)
			}
		}
		for _, next := range b.Succs {
			for _, p := range paths {
				if v := (visit{next, p.stage()}); !visited[v] {
					visited[v] = true
					block(next, 0, token.NoPos, p)
				}
			}
		}
	}
	block(b, i, done, p)
	return returns
}

func (t *trail) runDeferred(f *function, ret ast.Node, paths []progress) []progress {
	var deferred []cursor
	f.calls(func(at cursor, call *ast.CallExpr) {
		if is[*ast.DeferStmt](startedBy(at)) && call.Pos() < ret.Pos() {
			deferred = append(deferred, at)
		}
	})
	for _, call := range slices.Backward(deferred) {
		paths = t.applyToAll(call, paths)
	}
	return paths
}

// evaluate applies a node to the paths, operands first.
func (t *trail) evaluate(at cursor, done token.Pos, paths []progress) []progress {
	n := at.Node()
	if len(paths) == 0 || n.End() <= done || is[*ast.FuncLit](n) || is[*ast.DeferStmt](n) {
		return paths
	}
	if s, ok := at.Parent().Node().(*ast.IfStmt); ok && s.Cond == n && t.isUpkeep(s) && anyCall(s.Body, t.isSignal) {
		// The author has weighed whether to signal, so count it on both branches.
		return t.applyToAll(at.Parent(), paths)
	}
	if !is[*ast.GoStmt](n) {
		for operand := range at.Children() {
			paths = t.evaluate(operand, done, paths)
		}
	}
	return t.applyToAll(at, paths)
}

func (t *trail) applyToAll(at cursor, paths []progress) (next []progress) {
	for _, p := range paths {
		next = addStages(next, t.apply(at, p)...)
	}
	return next
}

// apply returns what becomes of a path at one node.
func (t *trail) apply(at cursor, p progress) []progress {
	n := at.Node()
	works := is[*ast.GoStmt](n) || is[*ast.SendStmt](n)
	for _, change := range t.changesAt(at) {
		if n == t.write || p.unlock != nil && t.provisional != nil && t.changed(change) == t.provisional {
			return nil
		}
		v, indirect := t.base(change.target)
		works = works || v != nil && (indirect || isGlobal(v))
	}
	switch n := n.(type) {
	case *ast.IfStmt:
		return t.reachSignal(n, p)
	case *ast.UnaryExpr:
		works = n.Op == token.ARROW
	case *ast.CallExpr:
		switch method, ours := t.lockCall(n); {
		case t.isSignal(n):
			return t.reachSignal(n, p)
		case t.calleeIn("sync", n) == "Cond.Wait", ours && method == "Lock" && p.unlock == nil:
			return nil // In the second case, the write was not in a critical section.
		case ours && method == "Unlock" && p.unlock == nil:
			return []progress{{unlock: n}}
		case method != "", strings.HasPrefix(t.calleeIn("sync", n), "Cond."):
			return []progress{p}
		}
		if f := t.functionOf(t.definitionOf(n.Fun)); f != nil {
			return t.enter(f, n, p)
		}
		works = works || t.builtin(n) == "" && !t.info.Types[n.Fun].IsType()
	}
	if works && p.unlock != nil && p.work == nil {
		p.work = n
	}
	return []progress{p}
}

func (t *trail) reachSignal(signal ast.Node, p progress) []progress {
	if p.work != nil && t.signal == nil && !t.hasOwnReason(signal) {
		t.signal, t.found = signal, p
	}
	return nil
}

// hasOwnReason reports whether the signal is in a function that the trail has
// called, and that does more than signal.
func (t *trail) hasOwnReason(signal ast.Node) bool {
	f := t.functionAround(t.cursorOf(signal))
	return t.calls > 0 && literalOf(f) == nil && slices.ContainsFunc(f.body.List, func(s ast.Stmt) bool {
		return !t.isUpkeep(s) && (is[*ast.IfStmt](s) || !anyCall(s, func(call *ast.CallExpr) bool { return t.methodOfMutex(call) != "" }))
	})
}

// enter follows a call of f.
func (t *trail) enter(f *function, call *ast.CallExpr, p progress) (returns []progress) {
	key := trailCall{f, p.stage()}
	if _, known := t.outcomes[key]; !known {
		t.outcomes[key] = nil // for a recursive call
		t.calls++
		t.outcomes[key] = t.run(f, f.graph.Blocks[0], 0, token.NoPos, p)
		t.calls--
	}
	for _, q := range t.outcomes[key] {
		// Name the call, and not a line within it.
		if q.unlock != nil {
			q.unlock = cmp.Or[ast.Node](p.unlock, call)
		}
		if q.work != nil {
			q.work = cmp.Or[ast.Node](p.work, call)
		}
		returns = append(returns, q)
	}
	return returns
}
