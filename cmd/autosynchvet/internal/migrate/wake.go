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

// A tracer follows every path through the package, to show that an Await wakes
// when the Wait did.
//
// A Wait ends at a signal, and an Await at the first unlock that leaves its
// condition true. The two agree if every change that can make the condition true
// is made under the lock, and is signalled in the same critical section, or after
// it with nothing else in between. So a change makes a signal due, and a path
// fails if it lets go of the lock and does other work, or ends, while one is.
//
// Calls are followed from every entry of the package, with one result kept for
// each function and state. The tracer does not tell one value of a type from another.
type tracer struct {
	*wait
	mu       *mutex
	watched  map[*types.Var]bool
	relevant map[*function]bool
	flags    []*types.Var // the local booleans that decide whether to signal

	results map[visit][]state
	current map[visit]bool // begun in this pass
	grew    bool

	lends    bool     // an entry expects the lock to be held, and lets go of it
	unseen   ast.Node // a call that cannot be followed, while a signal is due
	unseenAt state
	changers []*function
	helped   set // the facts that something can make true
}

type hold uint8

const (
	free hold = iota
	reading
	writing
	nested // locked again, which must be in another value
)

// A state is what is known at one point of a path.
type state struct {
	hold hold

	// Of the critical section:
	isSignalled bool
	wasTrue     bool // the condition held when it began
	known       set  // the facts that did
	touched     set  // the facts that it has changed

	due     set      // the terms that may have come true since the last signal
	change  ast.Node // the first that made one due
	isStep  bool     // it is the only one, and was a step of one
	release ast.Node // where the lock was let go since
	copied  copied

	isSetUp          bool  // the function is making the value, which nobody else has yet
	setUpChange      bool  // it has made a change without the lock
	flagsSet, flagOn set   // the flags with known values, and those that are true
	result           truth // of the last call
}

// A copied says that a local variable equals what was last changed, or what was
// read since, so that a test of the one is a test of the other. Both are as in a fact.
type copied struct{ local, value string }

type truth uint8

const (
	unknown truth = iota
	isTrue
	isFalse
)

func truthOf(b bool) truth {
	if b {
		return isTrue
	}
	return isFalse
}

type visit struct {
	f     *function
	state state
	scope string
}

func (w *wait) trace() {
	t := &tracer{wait: w, mu: w.cond.mutex, watched: make(map[*types.Var]bool), results: make(map[visit][]state)}
	t.findRelevant()
	t.findFlags()
	// A recursive call sees the results of the pass before.
	for t.grew = true; t.grew && w.doubt == ""; {
		t.grew, t.current = false, make(map[visit]bool)
		for _, f := range w.functions {
			if f.isEntry && t.relevant[f] {
				for _, s := range t.call(f, state{}, nil) {
					t.fail(s, "the signal is withheld on some path")
				}
			}
		}
	}
	if t.lends && t.unseen != nil {
		t.unseenAt.release = t.unseen
		t.fail(t.unseenAt, "the signal comes after a call that may let go of the lock")
	}
	if t.lends && len(w.goal.open) > 0 && slices.ContainsFunc(w.goal.needs, func(n need) bool { return w.isExported(n.key[len(n.key)-1]) }) {
		w.doubtf("other packages can take the lock and change %s, which cannot be seen", w.goal.open[0])
	}
	if w.goal.latches&^t.helped != 0 {
		w.doubtf("the loop waits before it tests what no signal is for, so its meaning depends on the signal itself")
	}
	w.changers = t.changers
}

func (t *tracer) findRelevant() {
	for _, n := range t.goal.needs {
		for _, v := range slices.Concat(n.through, n.key) {
			t.watched[v] = true
		}
	}
	var direct []*function
	variables := slices.AppendSeq(slices.Clone(t.mu.variables), maps.Keys(t.watched))
	for _, c := range t.mu.conds {
		variables = append(variables, c.v)
	}
	for _, v := range variables {
		for _, use := range t.uses[v] {
			direct = append(direct, t.functionAround(use))
		}
		for _, use := range t.promoted[v] {
			direct = append(direct, t.functionAround(use))
		}
	}
	for _, assign := range t.structAssignments() {
		if slices.ContainsFunc(assign.Lhs, func(e ast.Expr) bool { return t.hasWatched(t.info.TypeOf(e)) }) {
			direct = append(direct, t.functionAround(assign))
		}
	}
	t.relevant = withCallers(direct)
}

// hasWatched reports whether typ is a struct or an array with a watched field in it.
func (t *tracer) hasWatched(typ types.Type) bool {
	return hasField(typ, func(v *types.Var) bool { return t.watched[v] })
}

// hasField reports whether a copy of a value of type t copies a field that matches.
func hasField(t types.Type, matches func(*types.Var) bool) bool {
	switch t := underlying(t).(type) {
	case *types.Array:
		return hasField(t.Elem(), matches)
	case *types.Struct:
		for field := range t.Fields() {
			if matches(field.Origin()) || hasField(field.Type(), matches) {
				return true
			}
		}
	}
	return false
}

func (m *migration) structAssignments() []*ast.AssignStmt {
	if m.wholeAssignments == nil {
		m.wholeAssignments = []*ast.AssignStmt{}
		for n := range m.nodes() {
			if assign, ok := n.(*ast.AssignStmt); ok && assign.Tok == token.ASSIGN && slices.ContainsFunc(assign.Lhs, func(e ast.Expr) bool {
				return is[*types.Struct](underlying(m.info.TypeOf(e)))
			}) {
				m.wholeAssignments = append(m.wholeAssignments, assign)
			}
		}
	}
	return m.wholeAssignments
}

func (t *tracer) findFlags() {
	for _, signal := range t.cond.signals {
		for guard := around[*ast.IfStmt](t.source, signal); guard != nil; guard = around[*ast.IfStmt](t.source, t.parent[guard]) {
			for _, v := range t.variablesIn(guard.Cond) {
				if v.Kind() == types.LocalVar && hasInfo(v.Type(), types.IsBoolean) && !t.leaks(v, false) && len(t.flags) < maxTerms &&
					!slices.ContainsFunc(t.uses[v], func(use ast.Expr) bool { return t.functionAround(use) != t.functionAround(t.names[v]) }) {
					addOnce(&t.flags, v)
				}
			}
		}
	}
}

// fail gives the doubt if a signal is due.
func (t *tracer) fail(s state, what string) {
	if s.due == 0 {
		return
	}
	text := fmt.Sprintf("%s can make the condition true", t.where(s.change))
	if s.release != nil {
		text += fmt.Sprintf(", %s lets go of the lock", t.where(s.release))
	}
	t.doubtf("early wake: %s, and %s; an Await would return sooner than the Wait does, so make the change where the signal is", text, what)
}

// call returns the states in which f can return.
func (t *tracer) call(f *function, s state, in scope) (returns []state) {
	outer := s
	s.flagsSet, s.flagOn, s.result = 0, 0, unknown
	s.isSetUp = s.isSetUp || slices.ContainsFunc(t.cond.bindings(), func(b *setup) bool {
		return t.functionAround(b.value) == f && !t.isLazy(t.cond, b) && t.cond.v.Kind() != types.LocalVar && f != t.functionAround(t.sel)
	})
	key := visit{f, s, in.key()}
	if !t.current[key] {
		t.current[key] = true
		frame := &frame{tracer: t, f: f, in: in, seen: make(map[position]bool)}
		frame.run(t.graphOf(f).Blocks[0], s, "")
		for _, s := range frame.returns {
			if !slices.Contains(t.results[key], s) {
				t.results[key] = append(t.results[key], s)
				t.grew = true
			}
		}
	}
	for _, s := range t.results[key] {
		s.flagsSet, s.flagOn, s.isSetUp = outer.flagsSet, outer.flagOn, outer.isSetUp
		addOnce(&returns, s)
	}
	return returns
}

// key is the same for equal scopes.
func (in scope) key() string {
	var parts []string
	for param, p := range in {
		parts = append(parts, fmt.Sprintf("%p=%p%v", param, p.root, addresses(p.fields)))
	}
	slices.Sort(parts)
	return strings.Join(parts, " ")
}

func addresses(list []*types.Var) (text []string) {
	for _, v := range list {
		text = append(text, fmt.Sprintf("%p", v))
	}
	return text
}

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
	for _, index := range deferred {
		states = each(states, func(s state) []state { return f.apply(f.defers[index].Call, s) })
	}
	for _, s := range states {
		s.result = unknown
		if len(ret.Results) == 1 && hasInfo(f.info.TypeOf(ret.Results[0]), types.IsBoolean) && f.constantOf(ret.Results[0]) != nil && f.f.signature.Results().At(0).Name() == "" {
			s.result = truthOf(!isZero(f.constantOf(ret.Results[0])))
		}
		addOnce(&f.returns, s)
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
	case *ast.AssignStmt, *ast.IncDecStmt, *ast.ValueSpec:
		targets, values := assignment(n)
		if slices.ContainsFunc(targets, f.isSeenByOthers) {
			f.work(n, s)
			s.setUpChange = s.setUpChange && s.hold == free // A signal may now be for this.
		}
		states := []state{s}
		for i, target := range targets {
			if flag := slices.Index(f.flags, f.named(target)); flag >= 0 {
				var value ast.Expr
				if len(values) == len(targets) {
					value = values[i]
				}
				states = each(states, func(s state) []state { return f.setFlag(flag, value, is[*ast.ValueSpec](n) && values == nil, s) })
			}
		}
		return each(states, func(s state) []state { return []state{f.noteCopy(n, f.applyChanges(n, s))} })
	}
	return []state{s}
}

func (f *frame) isSeenByOthers(target ast.Expr) bool {
	root := f.pathOf(target).root
	return !f.isOwn(target, f.f.node) || root != nil && (f.isCaptured(root) || f.leaks(root, false))
}

// setFlag splits the path by the flag's new value, so that a later test of the
// flag is as good as a test of what it was set to.
func (f *frame) setFlag(flag int, value ast.Expr, isZero bool, s state) (states []state) {
	for _, on := range []bool{true, false} {
		next, feasible := s, !isZero || !on
		if value != nil {
			next, feasible = f.assume(value, on, s)
		}
		next.flagsSet |= 1 << flag
		next.flagOn &^= 1 << flag
		if on {
			next.flagOn |= 1 << flag
		}
		if feasible {
			states = append(states, next)
		}
	}
	return states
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
	case isDynamic && !f.isPure(call), len(f.callbacks(call)) == 0 && slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return isFunc(f.info.TypeOf(arg)) }):
		f.callUnseen(call, s)
	case s.release != nil && f.effectOfCall(call).reason != "":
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

func lock(s state, forReading bool) state {
	switch {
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
	if s.hold == nested {
		s.hold = writing
	} else {
		s.hold = free
	}
	s.isSignalled, s.wasTrue, s.known, s.touched, s.setUpChange = false, false, 0, 0, false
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
		s.change, s.isStep, s.release, s.copied = nil, false, nil, copied{}
	}
	return s
}
