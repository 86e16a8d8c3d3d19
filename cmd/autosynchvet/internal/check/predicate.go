package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

// A source is something that changes without the lock being taken.
type source string

const (
	theClock source = "the clock"
	aContext source = "a context"
	aChannel source = "a channel"
	anAtomic source = "an atomic"
)

// A read is one of a source, made by a function or by those it calls.
type read struct {
	source source
	of     place
	at     ast.Node
}

var (
	clockReaders   = map[string][]string{"time": {"Now", "Since", "Until"}}
	contextReaders = map[string][]string{"context": {"Context.Err", "Context.Done", "Cause"}}

	// alarms lists what lets a program act when a source changes.
	alarms = map[source]map[string][]string{
		theClock: {
			"time":    {"AfterFunc", "After", "NewTimer", "NewTicker", "Tick", "Sleep"},
			"context": {"AfterFunc", "Context.Done"}, // It may have a deadline.
		},
		aContext: {"context": {"AfterFunc", "Context.Done"}},
	}
)

// checkArgument checks the function given to the constructor of an expression, or to Described.
func (c *checker) checkArgument(call *ast.CallExpr) {
	describes := strings.HasSuffix(c.calleeIn(libraryPath, call), "Expr.Described")
	if describes || c.constructor(call) != "" {
		c.checkExpression(c.definitionOf(call.Args[len(call.Args)-1]), describes)
	}
}

// checkExpression checks a function that follows the rules for expressions. One
// that describes may read any atomic, since nobody waits for its result.
func (c *checker) checkExpression(fun ast.Expr, describes bool) {
	f := c.functionOf(fun)
	if f == nil {
		return
	}
	state := c.parameters(f, fun)[0]
	c.checkPurity(fun, f, state, "an expression may run at any time and must only read; make the change in a body")
	f.calls(func(_ cursor, inner *ast.CallExpr) {
		if len(c.effect(inner).uses()) > 0 {
			c.reportIn(fun, inner, "takes a lock, but an expression runs inside the monitor and must not block; read only the state that it is given")
		}
	})
	for _, r := range c.readsOf(f, nil) {
		advice := "put the fact in the state, and change it in Do"
		switch r.source {
		case theClock:
			advice = "keep the instant in the state, and wait on autosynch.Since or an Operation's DueAt"
		case aContext:
			advice = "pass the context to the wait"
		case anAtomic:
			if describes || !r.of.known() || declaredIn(r.of.root, f.at.Node()) && !isReference(r.of.declaration().Type()) {
				continue // A part of the state may be atomic for the sake of readers outside.
			}
		}
		c.reportIn(fun, r.at, "reads %s, whose changes wake nobody; %s", r.source, advice)
	}
	c.checkBlocking(fun, f, expressionMustNotBlock)
}

// conditionOfAwait returns the function that an Await is given, if it is at hand.
func (c *checker) conditionOfAwait(call *ast.CallExpr) (fun ast.Expr, f *function, lock place) {
	method, lock := c.lockMethod(call.Fun)
	if !slices.Contains(methodsWithCondition, method) {
		return nil, nil, place{}
	}
	fun = c.definitionOf(call.Args[len(call.Args)-1])
	return fun, c.functionOf(fun), lock
}

// checkCondition checks the function given to Await and its variants.
func (c *checker) checkCondition(call *ast.CallExpr) {
	fun, f, lock := c.conditionOfAwait(call)
	if f == nil || !lock.known() {
		return
	}
	if literal := literalOf(f); literal != nil && c.isFrozen(f) {
		c.report(literal, "nothing that this condition reads can change, so the wait is empty or endless; read the guarded fields in it, not copies")
	}
	state := lock.root
	if f.signature.Recv() != nil {
		state = f.signature.Recv()
	}
	c.checkPurity(fun, f, state, "a condition may run at any time and must only read; make the change after the wait")
	f.calls(func(_ cursor, inner *ast.CallExpr) {
		if slices.ContainsFunc(c.effect(inner).uses(), func(p place) bool { return c.inCaller(p, f, &ast.CallExpr{Fun: fun}).is(lock) }) {
			c.reportIn(fun, inner, "uses %s, but a condition runs with it held; read the fields directly", lock)
		}
	})
	for _, r := range c.readsOf(f, nil) {
		if c.isRechecked(lock, r) || r.source == aContext && r.of.is(c.placeOf(call.Args[0])) || c.changesUnder(r.of, lock) {
			continue
		}
		advice := "call " + lock.String() + ".Recheck after each change"
		switch r.source {
		case theClock:
			advice = "use AwaitContext with a deadline, a timer that calls Recheck, or autosynch.Since in a Monitor"
		case aContext:
			advice = "pass it to AwaitContext"
		}
		c.reportIn(fun, r.at, "reads %s, whose changes wake nobody; %s", r.source, advice)
	}
}

// isFrozen reports whether a literal reads only plain locals that are set once.
func (c *checker) isFrozen(f *function) bool {
	captured := c.variablesIn(f.body)
	for n := range ast.Preorder(outermost(f.at).Node()) {
		if e, ok := n.(ast.Expr); ok && slices.Contains(captured, c.variable(addressed(e))) {
			return false
		}
	}
	isCopy := func(v *types.Var) bool {
		_, plain := v.Type().(*types.Basic)
		return plain && !isGlobal(v) && c.definitions[v] != nil
	}
	return len(captured) > 0 && !slices.ContainsFunc(captured, func(v *types.Var) bool { return !isCopy(v) }) &&
		!anyCall(f.body, func(*ast.CallExpr) bool { return true })
}

// readsOf returns f's reads, in its own terms. callers are those that led to f.
func (c *checker) readsOf(f *function, callers []*function) []read {
	if slices.Contains(callers, f) || len(callers) > maxCallDepth {
		return nil
	}
	return c.readsIn(f.at.Child(f.body), append(callers, f))
}

// readsIn is readsOf for a part of a function.
func (c *checker) readsIn(part cursor, callers []*function) (reads []read) {
	ownNodes(part, func(at cursor) {
		switch n := at.Node().(type) {
		case *ast.UnaryExpr:
			if call, ok := ast.Unparen(n.X).(*ast.CallExpr); n.Op == token.ARROW && (!ok || !c.callsAny(contextReaders, call)) {
				reads = append(reads, read{aChannel, c.placeOf(n.X), n})
			}
		case *ast.CallExpr:
			switch callee := c.functionOf(n.Fun); {
			case callee != nil:
				for _, r := range c.readsOf(callee, callers) {
					reads = append(reads, read{r.source, c.inCaller(r.of, callee, n), n})
				}
			case c.callsAny(clockReaders, n):
				reads = append(reads, read{theClock, place{}, n})
			case c.callsAny(contextReaders, n):
				reads = append(reads, read{aContext, c.placeOf(c.operands(n)[0]), n})
			case c.builtin(n) == "len" && isChannel(c.info.TypeOf(n.Args[0])):
				reads = append(reads, read{aChannel, c.placeOf(n.Args[0]), n})
			case strings.HasPrefix(c.atomicOperation(n), "Load"):
				reads = append(reads, read{anAtomic, c.placeOf(c.operands(n)[0]), n})
			}
		}
	})
	return reads
}

// maxCallDepth bounds the searches that keep no answers.
const maxCallDepth = 4

// atomicOperation returns the name of the function or method of sync/atomic that is called, if any.
func (c *checker) atomicOperation(call *ast.CallExpr) string {
	if callee, ok := typeutil.Callee(c.info, call).(*types.Func); ok && pathOf(callee) == "sync/atomic" {
		return callee.Name()
	}
	return ""
}

func isChannel(t types.Type) bool {
	_, ok := t.Underlying().(*types.Chan)
	return ok
}

// isTimeChannel recognizes the channel of a timer or a ticker.
func isTimeChannel(t types.Type) bool {
	channel, ok := t.(*types.Chan)
	return ok && typeName(channel.Elem(), "time") == "Time"
}

// isRechecked reports whether somebody may call the mutex's Recheck for what is read.
func (c *checker) isRechecked(lock place, r read) bool {
	alarm, needsAlarm := alarms[r.source]
	v := lock.declaration()
	isShared := v.Exported() && !v.Embedded() || isReference(v.Type())
	if isShared && !needsAlarm && len(c.writes[r.of.declaration()]) == 0 {
		return true // Another package makes the changes, and can announce them.
	}
	isAlarm := func(n ast.Node) bool {
		if call, ok := n.(*ast.CallExpr); ok {
			return c.callsAny(alarm, call)
		}
		e, ok := n.(ast.Expr)
		return ok && r.source == theClock && isTimeChannel(c.info.TypeOf(e))
	}
	for at := range c.root.Preorder((*ast.SelectorExpr)(nil)) {
		method, other := c.lockMethod(at.Node().(ast.Expr))
		if method == "Recheck" && (!other.known() || mayBeSame(other, lock)) && (!needsAlarm || c.isReachedFrom(at, isAlarm)) {
			return true
		}
	}
	return false
}

// changesUnder reports whether the package changes p, and only where it may have
// the write lock. A read lock does not count: RUnlock evaluates no conditions.
func (c *checker) changesUnder(p, lock place) bool {
	writes := c.writes[p.declaration()]
	return len(writes) > 0 && !slices.ContainsFunc(writes, func(write cursor) bool {
		return !c.isReachedFrom(write, func(n ast.Node) bool {
			call, ok := n.(*ast.CallExpr)
			return ok && c.takesWriteLock(call, lock, 0)
		})
	})
}

// takesWriteLock reports whether the call may return with the lock held for writing.
func (c *checker) takesWriteLock(call *ast.CallExpr, lock place, depth int) bool {
	if method, other := c.lockMethod(call.Fun); method != "" {
		return (method == "Lock" || method == "TryLock") && mayBeSame(other, lock)
	}
	f := c.functionOf(call.Fun)
	return f != nil && depth < maxCallDepth && slices.ContainsFunc(c.effect(call).keeps, lock.isDeclaredAs) &&
		anyCall(f.body, func(inner *ast.CallExpr) bool { return c.takesWriteLock(inner, lock, depth+1) })
}

// isReachedFrom reports whether a node matches in the declaration around the
// cursor, or in one that refers to that.
func (c *checker) isReachedFrom(at cursor, matches func(ast.Node) bool) bool {
	level := map[ast.Node]bool{outermost(at).Node(): true}
	for range maxCallDepth {
		for declaration := range level {
			for n := range ast.Preorder(declaration) {
				if matches(n) {
					return true
				}
			}
		}
		callers := make(map[ast.Node]bool)
		for id := range c.root.Preorder((*ast.Ident)(nil)) {
			if obj, ok := c.info.Uses[id.Node().(*ast.Ident)].(*types.Func); ok {
				if f := c.declared[obj.Origin()]; f != nil && level[f.at.Node()] {
					callers[outermost(id).Node()] = true
				}
			}
		}
		level = callers
	}
	return false
}
