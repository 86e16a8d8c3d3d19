package check

import (
	"go/ast"
	"go/types"
	"slices"
)

// pointers is a set of variables that point to the state, or into it.
type pointers map[*types.Var]bool

// pointersTo returns the stay's state variable and the locals declared as copies
// of it, as addresses of its fields or as its maps.
func (c *checker) pointersTo(s *stay) pointers {
	set := make(pointers)
	if s.state != nil {
		set[s.state] = true
	}
	for n := range ast.Preorder(s.in.body) {
		targets, values := assignment(n)
		for i, value := range values {
			if v := c.variable(targets[i]); declaredIn(v, n) && (c.isPointer(value, set) || c.isGuardedMap(value, s)) {
				set[v] = true
			}
		}
	}
	return set
}

// isPointer recognizes s, &s.a.b and a live map s.m, but not the address of what
// a field points to, nor of a field that synchronizes itself.
func (c *checker) isPointer(e ast.Expr, set pointers) bool {
	field := addressed(e)
	if field == nil {
		return set[c.variable(ast.Unparen(e))] || c.pointsInto(e, set) && c.isLiveMap(e)
	}
	if t := c.info.TypeOf(field); typeName(t, "sync") != "" || typeName(t, "sync/atomic") != "" || isLock(t) {
		return false
	}
	for {
		sel, ok := field.(*ast.SelectorExpr)
		if !ok || c.info.Selections[sel] == nil {
			return false
		}
		field = ast.Unparen(sel.X)
		if isReference(c.info.TypeOf(field)) {
			return set[c.variable(field)]
		}
	}
}

// holds reports whether the value of e has one of the pointers in it.
func (c *checker) holds(e ast.Expr, set pointers) bool {
	anyHolds := func(list []ast.Expr) bool {
		return slices.ContainsFunc(list, func(e ast.Expr) bool { return c.holds(e, set) })
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.FuncLit:
		return slices.ContainsFunc(c.variablesIn(e), func(v *types.Var) bool { return set[v] })
	case *ast.CompositeLit:
		return anyHolds(e.Elts)
	case *ast.KeyValueExpr:
		return c.holds(e.Value, set)
	case *ast.CallExpr:
		return c.builtin(e) == "append" && anyHolds(e.Args)
	case *ast.SelectorExpr: // A method value keeps its pointer receiver.
		if sel := c.info.Selections[e]; sel != nil && sel.Kind() == types.MethodVal {
			return set[c.variable(e.X)] && isReference(sel.Obj().(*types.Func).Signature().Recv().Type())
		}
	}
	if literal, ok := addressed(e).(*ast.CompositeLit); ok {
		return c.holds(literal, set)
	}
	return c.isPointer(e, set)
}

func (c *checker) builtin(call *ast.CallExpr) string {
	if id, ok := ast.Unparen(call.Fun).(*ast.Ident); ok {
		if b, ok := c.info.Uses[id].(*types.Builtin); ok {
			return b.Name()
		}
	}
	return ""
}

func (c *checker) pointsInto(target ast.Expr, set pointers) bool {
	v, _ := c.base(target)
	return set[v]
}

func (c *checker) checkEscapes(s *stay) {
	c.escapes(s, c.pointersTo(s), func(at ast.Node, how string) {
		if e, ok := at.(ast.Expr); ok && isMap(c.info.TypeOf(e)) {
			c.report(at, "a map of the state is %s, but others go on writing it; use maps.Clone, or put a new map in its place", how)
			return
		}
		c.report(at, "a pointer to the state is %s, but is valid only inside the monitor; copy out the values you need", how)
	})
}

// escapes calls found wherever one of the pointers comes to outlast the stay.
func (c *checker) escapes(s *stay, set pointers, found func(at ast.Node, how string)) {
	needsLock := func(e ast.Expr) bool {
		return c.holds(c.definitionOf(e), set) && !c.entersFirst(e, set) || set[c.variable(e)]
	}
	for at := range s.in.at.Child(s.in.body).Preorder() {
		switch n := at.Node().(type) {
		case *ast.SendStmt:
			if c.holds(n.Value, set) {
				found(n.Value, "sent on a channel")
			}
		case *ast.CallExpr:
			if c.startsGoroutine(at) {
				takesOver := len(c.effect(n).leaves) > 0
				if !takesOver && slices.ContainsFunc(append([]ast.Expr{n.Fun}, n.Args...), needsLock) && !c.isJoined(at, s.in) {
					found(n, "given to a goroutine")
				}
			} else {
				for _, callback := range c.laterCallbacks(n, set) {
					if needsLock(callback) {
						found(callback, "reached from a callback that "+nameOf(n.Fun)+" runs later")
					}
				}
			}
		case *ast.AssignStmt:
			for i, value := range n.Rhs {
				if c.holds(value, set) && !c.pointsInto(n.Lhs[i], set) && c.outlives(n.Lhs[i], s.in) {
					found(value, "kept in "+types.ExprString(n.Lhs[i]))
				}
			}
		}
	}
}

// outlives reports whether target is known to last beyond a call of f.
func (c *checker) outlives(target ast.Expr, f *function) bool {
	v, indirect := c.base(target)
	return v != nil && (!declaredIn(v, f.at.Node()) || indirect && !declaredIn(v, f.body))
}
