package migrate

// This file tells the changes that set a value up, before anybody can wait for
// them. They need neither the lock nor a signal.

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// setsUp reports whether f gives a Cond that outlives it its mutex, other than on first use.
func (t *tracer) setsUp(f *function) bool {
	return t.cond.v.Kind() != types.LocalVar && f != t.functionAround(t.sel) &&
		slices.ContainsFunc(t.cond.bindings(), func(b *setup) bool { return t.functionAround(b.value) == f && !t.isLazy(t.cond, b) })
}

// isOption reports whether f is a literal of a named function type that the package calls only in setting up.
func (t *tracer) isOption(f *function) bool {
	literal, ok := f.node.(*ast.FuncLit)
	if !ok {
		return false
	}
	_, option := t.destination(literal)
	if !strings.HasPrefix(typeName(option), t.pkg.Path()+".") {
		return false
	}
	isCalled := false
	for n := range t.nodes() {
		if call, ok := n.(*ast.CallExpr); ok && t.info.Types[call.Fun].IsValue() && typeName(t.info.TypeOf(call.Fun)) == typeName(option) {
			if isCalled = true; !t.setsUp(t.functionAround(call)) {
				return false
			}
		}
	}
	return isCalled
}

// isSettingUp reports whether nobody can be waiting for the change yet.
func (f *frame) isSettingUp(c change, n ast.Node, s state) bool {
	if s.hold == free {
		return s.isSetUp && !f.hasStarted(n, nil) || f.isFresh(c.path, n)
	}
	value := f.definition(c.path.root)
	return f.isFresh(c.path, n) && len(c.path.fields) > 0 && (value == nil || f.isNew(value)) && !f.isHandedOn(c.path.root, n)
}

// isFresh reports whether the path is in a value that this call has made, and has not yet shown to another goroutine.
func (f *frame) isFresh(p path, at ast.Node) bool {
	v := p.root
	if v == nil || isGlobal(v) || f.names[v] == nil || f.functionAround(f.names[v]) != f.f {
		return v != nil && isGlobal(v) && f.f.object != nil && f.f.object.Name() == "init" && !f.hasStarted(at, nil)
	}
	if len(p.fields) > 0 && isPointer(v.Type()) {
		isGiven := v.Kind() == types.ParamVar || v.Kind() == types.RecvVar
		if isGiven || len(f.stores[v]) == 0 || slices.ContainsFunc(f.stores[v], func(e ast.Expr) bool { return !f.isMade(e, v) }) {
			return false
		}
	} else if isReference(v.Type()) && len(p.fields) == 0 && !f.isOwnMade(v) && !slices.ContainsFunc(f.stores[v], func(e ast.Expr) bool { return f.isMade(e, v) }) {
		return false
	}
	// Beyond a pointer lies what the value shares with others, unless that is made for it too.
	for i := range len(p.fields) - 1 {
		if isReference(p.fields[i].Type()) && !f.isOwnMade(p.fields[i]) {
			return false
		}
	}
	return !f.hasStarted(at, v)
}

// isMade reports whether the value of v is new, or comes from a function that sets the Cond up.
// A nil value stands for one of a call's results.
func (f *frame) isMade(value ast.Expr, v *types.Var) bool {
	if _, values := assignment(f.parent[f.names[v]]); value == nil && len(values) == 1 && len(f.stores[v]) == 1 {
		value = values[0]
	}
	if value == nil {
		return false
	}
	call, ok := ast.Unparen(value).(*ast.CallExpr)
	if !ok || f.isNew(value) {
		return f.isNew(value)
	}
	var setUps []*function
	for _, b := range f.cond.bindings() {
		setUps = append(setUps, f.functionAround(b.value))
	}
	callee := f.functionOf(call.Fun)
	return callee != nil && (withCallers(setUps)[callee] || soleResult(callee) != nil && f.isNew(soleResult(callee)))
}

// hasStarted reports whether the function may have started other code before n. With
// a variable, a literal counts too, if it uses that.
func (f *frame) hasStarted(n ast.Node, v *types.Var) bool {
	end := n.Pos()
	for outer := f.parent[n]; outer != nil && outer != f.f.node; outer = f.parent[outer] {
		if (is[*ast.ForStmt](outer) || is[*ast.RangeStmt](outer)) && (v == nil || !holds(outer, v.Pos())) {
			end = outer.End()
		}
	}
	for inner := range ast.Preorder(f.f.body) {
		starts := is[*ast.GoStmt](inner) || v != nil && f.function[inner] != nil && f.callOf(inner) == nil
		if starts && inner.Pos() < end && (v == nil || slices.Contains(f.variablesIn(inner), v) || is[*ast.GoStmt](inner) && f.isCaptured(v)) {
			return true
		}
	}
	return false
}

// isHandedOn reports whether v is used before n other than to select a field.
func (f *frame) isHandedOn(v *types.Var, n ast.Node) bool {
	return slices.ContainsFunc(f.uses[v], func(use ast.Expr) bool {
		sel, ok := f.parent[use].(*ast.SelectorExpr)
		return (use.Pos() < n.Pos() || f.isInLoop(n)) && (!ok || f.info.Selections[sel].Kind() != types.FieldVal)
	})
}
