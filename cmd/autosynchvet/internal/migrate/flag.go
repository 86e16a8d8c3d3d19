package migrate

// A flag is a local boolean or error that may decide whether to signal. A path
// remembers whether each is on, which is true or not nil. That keeps the tracer off
// paths that cannot happen, such as one that adds an item and then reports an error.

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// maxFlags is the most that one function gets. Each can double the paths through it.
const maxFlags = 6

// findFlags finds those that are tested where the Cond is signalled, or one call further out.
func (t *tracer) findFlags() {
	t.flags = make(map[*function][]*types.Var)
	for _, signal := range t.cond.signals {
		signaller := t.functionAround(signal)
		for guard := around[*ast.IfStmt](t.source, signal); guard != nil; guard = around[*ast.IfStmt](t.source, t.parent[guard]) {
			t.addFlags(signaller, guard)
		}
		for _, f := range append([]*function{signaller}, signaller.callers...) {
			for n := range ast.Preorder(f.body) {
				if test, ok := n.(*ast.IfStmt); ok {
					t.addFlags(f, test)
				}
			}
		}
	}
}

func (t *tracer) addFlags(f *function, test *ast.IfStmt) {
	for _, v := range t.variablesIn(test.Cond) {
		isOwn := !isGlobal(v) && t.functionAround(t.names[v]) == f && !t.leaks(v, false) &&
			!slices.ContainsFunc(t.uses[v], func(use ast.Expr) bool { return t.isAssigned(use) && t.functionAround(use) != f })
		isRanged := is[*ast.RangeStmt](t.parent[t.names[v]]) || t.names[v] == nil
		if (hasInfo(v.Type(), types.IsBoolean) || isError(v.Type())) && isOwn && !isRanged && len(t.flags[f]) < maxFlags && !slices.Contains(t.flags[f], v) {
			t.flags[f] = append(t.flags[f], v)
		}
	}
}

func isError(t types.Type) bool {
	return t != nil && types.Identical(t, types.Universe.Lookup("error").Type())
}

func withFlag(s state, flag int, value truth) state {
	s.flagsSet &^= 1 << flag
	s.flagOn &^= 1 << flag
	if value != unknown {
		s.flagsSet |= 1 << flag
	}
	if value == isTrue {
		s.flagOn |= 1 << flag
	}
	return s
}

// flagOf returns the flag that the leaf tests, or -1, and whether the leaf says that it is on.
func (f *frame) flagOf(leaf *formula) (flag int, on bool) {
	if leaf.op != 0 {
		return -1, false
	}
	tested, on := leaf.expr, !leaf.negated
	if x, op, y, ok := f.comparison(leaf); ok && f.isNil(y) {
		tested, on = x, op == token.NEQ
	}
	return slices.Index(f.flags[f.f], f.named(tested)), on
}

func (f *frame) flagValue(leaf *formula, s state) truth {
	if fixed := f.constantOf(leaf.expr); fixed != nil {
		return truthOf(isZero(fixed) == leaf.negated)
	}
	if flag, on := f.flagOf(leaf); flag >= 0 && s.flagsSet.has(flag) {
		return truthOf(s.flagOn.has(flag) == on)
	}
	return unknown
}

// setFlag is for target i of an assignment. A flag that is set to a test splits the
// path, so that a later test of the flag is as good as that test.
func (f *frame) setFlag(assign ast.Node, i int, s state) (states []state) {
	targets, values := assignment(assign)
	flag := slices.Index(f.flags[f.f], f.named(targets[i]))
	switch {
	case flag < 0:
		return []state{s}
	case len(values) == 0:
		return []state{withFlag(s, flag, isFalse)}
	case len(values) == 1 && i == len(targets)-1 && (i > 0 || isError(f.info.TypeOf(targets[i]))):
		return []state{withFlag(s, flag, f.truthOfValue(values[0], s))}
	case len(targets) > 1:
		return []state{withFlag(s, flag, unknown)}
	}
	for _, on := range []bool{true, false} {
		if next, feasible := f.assume(values[0], on, s); feasible {
			states = append(states, withFlag(next, flag, truthOf(on)))
		}
	}
	return states
}

// resultOfReturn says whether the last result is on.
func (f *frame) resultOfReturn(ret *ast.ReturnStmt, s state) truth {
	if len(ret.Results) == 0 {
		return unknown
	}
	return f.truthOfValue(ret.Results[len(ret.Results)-1], s)
}

// truthOfValue is for an expression that has just been evaluated. Of a call it gives the last result.
func (f *frame) truthOfValue(e ast.Expr, s state) truth {
	call, isCall := ast.Unparen(e).(*ast.CallExpr)
	switch v := f.named(e); {
	case isCall && (f.calleeName(call) == "errors.New" || f.calleeName(call) == "fmt.Errorf"):
		return isTrue
	case isCall:
		return s.result
	case v != nil && isGlobal(v) && isError(v.Type()) && !f.isReassigned(v) && (f.names[v] == nil || len(f.stores[v]) > 0):
		return isTrue // such as io.EOF
	case f.isNil(e), hasInfo(f.info.TypeOf(e), types.IsBoolean), isError(f.info.TypeOf(e)):
		return f.flagValue(&formula{expr: e}, s)
	}
	return unknown
}
