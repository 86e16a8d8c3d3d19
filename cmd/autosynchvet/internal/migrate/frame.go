package migrate

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/cfg"
)

// A frame follows the paths through one call.
type frame struct {
	*tracer
	f       *function
	in      scope
	defers  []*ast.DeferStmt
	seen    map[position]bool
	returns []state
}

// A position's deferred has a rune for each call that the path has deferred, which is an index of defers.
type position struct {
	block    *cfg.Block
	state    state
	deferred string
}

func (f *frame) run(b *cfg.Block, s state, deferred string) {
	if at := (position{b, s, deferred}); f.seen[at] || f.doubt != "" {
		return
	}
	f.seen[position{b, s, deferred}] = true

	states := []state{s}
	for _, n := range b.Nodes {
		states = each(states, func(s state) []state { s.result = unknown; return f.evaluate(n, s) })
		switch n := n.(type) {
		case *ast.DeferStmt:
			addOnce(&f.defers, n)
			if index := string(rune(slices.Index(f.defers, n))); !strings.Contains(deferred, index) {
				deferred = index + deferred
			}
		case *ast.ReturnStmt:
			f.leave(n, states, deferred)
		}
	}
	test := f.testOf(b)
	for i, next := range b.Succs {
		for _, s := range states {
			feasible := true
			if test != nil {
				s, feasible = f.assume(test, i == 0, s)
			}
			if s.result = unknown; feasible {
				f.run(next, s, deferred)
			}
		}
	}
}

func each(states []state, next func(state) []state) (all []state) {
	for _, s := range states {
		for _, s := range next(s) {
			addOnce(&all, s)
		}
	}
	return all
}

func (f *frame) leave(ret *ast.ReturnStmt, states []state, deferred string) {
	for _, s := range states {
		result, after := f.resultOfReturn(ret, s), []state{s}
		for _, index := range deferred {
			after = each(after, func(s state) []state { return f.apply(f.defers[index].Call, s) })
		}
		if last := f.f.signature.Results().Len() - 1; deferred != "" && last >= 0 && f.f.signature.Results().At(last).Name() != "" {
			result = unknown // A deferred call may change it.
		}
		for _, s := range after {
			s.result = result
			addOnce(&f.returns, s)
		}
	}
}

// testOf returns the expression that chooses the block's first successor when it is true, or nil.
func (f *frame) testOf(b *cfg.Block) ast.Expr {
	if len(b.Succs) != 2 || len(b.Nodes) == 0 {
		return nil
	}
	e, _ := b.Nodes[len(b.Nodes)-1].(ast.Expr)
	switch parent := f.parent[e].(type) {
	case *ast.IfStmt, *ast.ForStmt:
		return e
	case *ast.CaseClause:
		if s, ok := f.parent[f.parent[parent]].(*ast.SwitchStmt); ok && s.Tag == nil {
			return e
		} else if ok {
			return &ast.BinaryExpr{X: s.Tag, Op: token.EQL, Y: e}
		}
	}
	return nil
}

// evaluate returns the states after n, operands first.
func (f *frame) evaluate(n ast.Node, s state) []state {
	if is[*ast.FuncLit](n) || is[*ast.Ident](n) && !is[*ast.RangeStmt](f.parent[n]) {
		return []state{s}
	}
	var later ast.Node // a call of which only the operands are evaluated now
	switch n := n.(type) {
	case *ast.DeferStmt:
		later = n.Call
	case *ast.GoStmt:
		later = n.Call
	}
	states, top := []state{s}, n
	if later != nil {
		top = later
	}
	ast.Inspect(top, func(operand ast.Node) bool {
		if operand == top || operand == nil {
			return operand == top
		}
		next := each(states, func(s state) []state { return f.evaluate(operand, s) })
		if e, ok := n.(*ast.BinaryExpr); ok && operand == e.Y && (e.Op == token.LAND || e.Op == token.LOR) {
			next = each(append(next, states...), func(s state) []state { return []state{s} })
		}
		states = next
		return false
	})
	if loop, ok := f.parent[n].(*ast.RangeStmt); ok && loop.X == n {
		n = loop
	}
	return each(states, func(s state) []state { return f.apply(n, s) })
}

// apply returns the states after what n itself does.
func (f *frame) apply(n ast.Node, s state) []state {
	switch n := n.(type) {
	case *ast.CallExpr:
		return f.applyCall(n, s)
	case *ast.GoStmt, *ast.SendStmt:
		f.work(n, s)
	case *ast.UnaryExpr:
		if n.Op == token.ARROW {
			f.work(n, s)
		}
	case *ast.RangeStmt:
		if t := f.info.TypeOf(n.X); isChannel(t) || isFunc(t) {
			f.callUnseen(n, s)
		}
		return []state{f.applyChanges(n, s)}
	case *ast.SelectorExpr, *ast.IndexExpr, *ast.StarExpr:
		if s.release != nil && f.keepsShared(n.(ast.Expr)) {
			f.work(n, s)
		}
	case *ast.AssignStmt, *ast.IncDecStmt, *ast.ValueSpec:
		targets, _ := assignment(n)
		if slices.ContainsFunc(targets, f.isSeenByOthers) {
			f.work(n, s)
		}
		states := []state{s}
		for i := range targets {
			states = each(states, func(s state) []state { return f.setFlag(n, i, s) })
		}
		return each(states, func(s state) []state { return []state{f.noteCopy(n, f.applyChanges(n, s))} })
	}
	return []state{s}
}

func (f *frame) isSeenByOthers(target ast.Expr) bool {
	root := f.pathOf(target).root
	return !f.isOwn(target, f.f.node) || root != nil && (f.isCaptured(root) || f.leaks(root, false))
}

// keepsShared reports whether e is a field or an element that others can change, and is read to be assigned or returned.
func (f *frame) keepsShared(e ast.Expr) bool {
	stmt := around[ast.Stmt](f.source, e)
	isKept := is[*ast.AssignStmt](stmt) || is[*ast.DeclStmt](stmt) || is[*ast.ReturnStmt](stmt)
	isField := f.named(e) != nil && f.named(e).IsField()
	return isKept && (isField || !is[*ast.SelectorExpr](e) && f.info.Types[e].IsValue()) && !f.isOwn(e, f.f.node)
}

// work is for anything that a waiter could tell had not happened yet.
func (f *frame) work(n ast.Node, s state) {
	if s.release != nil && s.due != 0 {
		f.fail(s, fmt.Sprintf("%s does other work before any signal", f.where(n)))
	}
}

func (f *frame) callUnseen(n ast.Node, s state) {
	f.work(n, s)
	if s.due != 0 && f.unseen == nil {
		f.unseen, f.unseenAt = n, s
	}
}

func (f *frame) applyCall(call *ast.CallExpr, s state) []state {
	s.result = unknown
	if c := f.signalled(call); c != nil {
		if c == f.cond {
			s = f.signal(call, s)
		}
		return []state{s}
	}
	name, method := f.calleeName(call), f.lockCall(f.mu, call)
	if name == "sync.Cond.Wait" && f.methodOf(call) != nil {
		if c := f.condOf(f.receiver(f.methodOf(call))); c != nil && c.mutex == f.mu {
			return []state{f.sleep(call, s, c.route.readLock)}
		}
	}
	switch method {
	case "Lock", "RLock":
		s.setUpChange = s.setUpChange && f.locksToSignal(call)
		return []state{lock(s, method == "RLock")}
	case "TryLock", "TryRLock":
		got := lock(s, method == "TryRLock")
		got.result, s.result = isTrue, isFalse
		return []state{got, s}
	case "Unlock", "RUnlock":
		return []state{f.unlock(call, s)}
	case "Await", "AwaitContext", "RAwait", "RAwaitContext":
		return []state{s, f.sleep(call, s, method[0] == 'R')}
	}
	if method != "" || strings.HasSuffix(name, "Mutex.Unlock") || strings.HasSuffix(name, "Mutex.RUnlock") {
		return []state{s}
	}

	callees, complete := f.valuesOf(call.Fun)
	var states []state
	for _, callee := range callees {
		states = append(states, f.follow(callee, call, s)...)
	}
	if complete {
		return states
	}
	isDynamic := name == "" && !f.info.Types[call.Fun].IsType() || f.methodOf(call) != nil && isAbstract(f.info.Uses[f.methodOf(call).Sel].(*types.Func))
	switch {
	case s.due == 0:
	case (isDynamic || f.canCallBack(call)) && f.effectOfCall(call).reason != "":
		f.callUnseen(call, s)
	case s.release != nil && (f.effectOfCall(call).reason != "" || f.effectOfCall(call).usesAtomic):
		f.work(call, s)
	}
	s = f.applyChanges(call, s)
	for _, callback := range f.callbacks(call) {
		callees, _ := f.valuesOf(callback)
		for _, callee := range callees {
			states = append(states, f.follow(callee, nil, s)...)
		}
	}
	return append(states, s)
}

// canCallBack reports whether a function of another package is given something through which it can call this one.
func (f *frame) canCallBack(call *ast.CallExpr) bool {
	return strings.Contains(f.calleeName(call), ".") && len(f.callbacks(call)) == 0 && slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
		t := f.info.TypeOf(arg)
		return isFunc(t) || strings.HasPrefix(typeName(t), f.pkg.Path()+".") && (isInterface(t) || types.NewMethodSet(t).Len() > 0)
	})
}

// follow is call for a call in this frame, or for a callback if that is nil.
func (f *frame) follow(callee *function, call *ast.CallExpr, s state) []state {
	inner := make(scope)
	if callee.object == nil {
		maps.Copy(inner, f.in)
	}
	wasSetUp := s.isSetUp
	if call != nil {
		for param, arg := range f.arguments(callee, call) {
			s.isSetUp = s.isSetUp || s.hold == free && f.isFresh(arg, call) && f.hasWatched(pointee(arg.root.Type()))
			if arg = f.resolve(arg, f.in); f.watched[arg.last()] && isReference(param.Type()) && len(arg.fields) < maxDepth {
				inner[param] = arg
			}
		}
	}
	states := []state{s}
	if f.relevant[callee] || len(inner) > 0 {
		states = f.call(callee, s, inner)
	} else if s.due != 0 && f.effectOfFunction(callee).reason != "" {
		at := callee.node
		if call != nil {
			at = call
		}
		f.callUnseen(at, s)
	}
	for i := range states {
		states[i].isSetUp = wasSetUp
	}
	return states
}

// locksToSignal reports whether a signal is the first thing that is done under the lock.
func (f *frame) locksToSignal(lock *ast.CallExpr) bool {
	list := statementsOf(f.parent[f.parent[lock]])
	i := slices.IndexFunc(list, func(stmt ast.Stmt) bool { return stmt.Pos() > lock.Pos() && !is[*ast.DeferStmt](stmt) })
	return i >= 0 && f.isUpkeep(f.cond, list[i], true) &&
		slices.ContainsFunc(f.cond.signals, func(signal *ast.SelectorExpr) bool { return holds(list[i], signal.Pos()) })
}

func lock(s state, forReading bool) state {
	switch {
	case s.hold == reading, s.hold == nestedInReading:
		s.hold = nestedInReading
	case s.hold != free:
		s.hold = nested
	case forReading:
		s.hold = reading
	default:
		s.hold = writing
	}
	return s
}

func (f *frame) unlock(call *ast.CallExpr, s state) state {
	f.lends = f.lends || s.hold == free
	switch s.hold {
	case nested:
		s.hold = writing
	case nestedInReading:
		s.hold = reading
	default:
		s.hold = free
	}
	s.isSignalled, s.wasTrue, s.known, s.refuted, s.touched, s.setUpChange = false, false, 0, 0, 0, false
	if s.due != 0 && s.release == nil {
		s.release = call
	}
	return s
}

func (f *frame) sleep(call *ast.CallExpr, s state, forReading bool) state {
	s = f.unlock(call, s)
	f.fail(s, "it waits there before any signal")
	return lock(s, forReading)
}

func (f *frame) signal(call *ast.CallExpr, s state) state {
	if s.setUpChange {
		f.doubtf("%s signals a change that was made without the lock, which wakes no Await; make it under the lock, or call Recheck", f.where(call))
	}
	s.isSignalled = s.hold == writing
	return settled(s, s.due)
}

// settled returns s with the terms no longer due.
func settled(s state, terms set) state {
	if s.due &^= terms; s.due == 0 {
		s.change, s.isOnly, s.isStep, s.release, s.copied = nil, false, false, nil, copied{}
	}
	return s
}
