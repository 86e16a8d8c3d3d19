package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A place is a variable, or what fields and indexes lead to from one. It does
// not tell a pointer from its target. The zero place is unknown, and is the
// same as no other.
type place struct {
	root  *types.Var
	steps []step
}

type step struct {
	text     string     // such as ".m" or "[i]"
	variable *types.Var // of an index that is not constant
	field    *types.Var
}

func (p place) known() bool { return p.root != nil }

func (p place) then(steps ...step) place {
	if !p.known() {
		return place{}
	}
	return place{p.root, slices.Concat(p.steps, steps)}
}

// within reports whether p is outer, or is reached through it.
func (p place) within(outer place) bool {
	n := len(outer.steps)
	return p.known() && p.root == outer.root && n <= len(p.steps) && slices.Equal(p.steps[:n], outer.steps)
}

func (p place) is(q place) bool { return p.within(q) && len(p.steps) == len(q.steps) }

// dependsOn reports whether assigning to q can make p mean something else.
func (p place) dependsOn(q place) bool {
	return p.within(q) || q.known() && len(q.steps) == 0 &&
		slices.ContainsFunc(p.steps, func(s step) bool { return s.variable == q.root })
}

// declaration returns p's last field, or else its variable. Functions that have
// different names for one place agree on that.
func (p place) declaration() *types.Var {
	for _, s := range slices.Backward(p.steps) {
		if s.field != nil {
			return s.field
		}
	}
	return p.root
}

func (p place) isDeclaredAs(q place) bool { return p.known() && p.declaration() == q.declaration() }

func (p place) String() string {
	text := p.root.Name()
	for _, s := range p.steps {
		text += s.text
	}
	return text
}

func (c *checker) placeOf(e ast.Expr) place {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return place{root: c.variable(e)}
	case *ast.StarExpr:
		return c.placeOf(e.X)
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			return c.placeOf(e.X)
		}
	case *ast.SelectorExpr:
		sel := c.info.Selections[e]
		if sel == nil {
			return c.placeOf(e.Sel) // qualified by a package
		}
		if sel.Kind() == types.FieldVal {
			return c.placeOf(e.X).then(fieldSteps(sel.Recv(), sel.Index())...)
		}
	case *ast.IndexExpr:
		if value := c.info.Types[e.Index].Value; value != nil {
			return c.placeOf(e.X).then(step{text: "[" + value.ExactString() + "]"})
		}
		if v := c.variable(e.Index); v != nil {
			return c.placeOf(e.X).then(step{text: "[" + v.Name() + "]", variable: v})
		}
	}
	return place{}
}

// receiver returns the receiver of a method value, with embedded fields spelled out.
func (c *checker) receiver(method *ast.SelectorExpr) place {
	sel := c.info.Selections[method]
	if sel == nil || sel.Kind() != types.MethodVal {
		return place{}
	}
	return c.placeOf(method.X).then(fieldSteps(sel.Recv(), sel.Index()[:len(sel.Index())-1])...)
}

func fieldSteps(t types.Type, path []int) (steps []step) {
	for _, i := range path {
		if p, ok := t.Underlying().(*types.Pointer); ok {
			t = p.Elem()
		}
		field := t.Underlying().(*types.Struct).Field(i)
		steps, t = append(steps, step{text: "." + field.Name(), field: field.Origin()}), field.Type()
	}
	return steps
}

// variable returns the variable that n names, or nil.
func (c *checker) variable(n ast.Node) *types.Var {
	if id, ok := n.(*ast.Ident); ok && id.Name != "_" {
		if v, ok := c.info.ObjectOf(id).(*types.Var); ok && !v.IsField() {
			return v
		}
	}
	return nil
}

// variablesIn returns the variables that n mentions and does not declare.
func (c *checker) variablesIn(n ast.Node) (vars []*types.Var) {
	for inner := range ast.Preorder(n) {
		if v := c.variable(inner); v != nil && !declaredIn(v, n) {
			vars = append(vars, v)
		}
	}
	return vars
}

func (c *checker) mentions(n ast.Node, v *types.Var) bool {
	return slices.Contains(c.variablesIn(n), v)
}

func declaredIn(v *types.Var, n ast.Node) bool { return v != nil && spanOf(n).contains(v.Pos()) }

func isGlobal(v *types.Var) bool { return v.Parent() == v.Pkg().Scope() }

// base strips fields, indexes and dereferences from e. It returns the variable
// that is left, if any, and whether e is reached from it through a pointer,
// slice or map.
func (c *checker) base(e ast.Expr) (v *types.Var, indirect bool) {
	var operand ast.Expr
	switch e := ast.Unparen(e).(type) {
	case *ast.StarExpr:
		operand = e.X
	case *ast.IndexExpr:
		operand = e.X
	case *ast.SliceExpr:
		operand = e.X
	case *ast.SelectorExpr:
		if c.info.Selections[e] == nil {
			return c.variable(e.Sel), false
		}
		operand = e.X
	default:
		return c.variable(e), false
	}
	v, indirect = c.base(operand)
	return v, indirect || isReference(c.info.TypeOf(operand))
}

func isReference(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Pointer, *types.Slice, *types.Map:
		return true
	}
	return false
}

// addressed returns x if e is &x, or else nil.
func addressed(e ast.Expr) ast.Expr {
	if u, ok := ast.Unparen(e).(*ast.UnaryExpr); ok && u.Op == token.AND {
		return ast.Unparen(u.X)
	}
	return nil
}

// assignment returns what n assigns to, and from.
func assignment(n ast.Node) (targets, values []ast.Expr) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs, n.Rhs
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}, nil
	case *ast.ValueSpec:
		for _, name := range n.Names {
			targets = append(targets, name)
		}
		return targets, n.Values
	case *ast.RangeStmt:
		return slices.DeleteFunc([]ast.Expr{n.Key, n.Value}, func(e ast.Expr) bool { return e == nil }), nil
	}
	return nil, nil
}

// definitionOf returns the value of e's variable, if this package gives it just
// one. Otherwise it returns e.
func (c *checker) definitionOf(e ast.Expr) ast.Expr {
	e = ast.Unparen(e)
	if value := c.definitions[c.variable(e)]; value != nil {
		return ast.Unparen(value)
	}
	return e
}

func (c *checker) findDefinitions() {
	c.definitions = make(map[*types.Var]ast.Expr)
	for at := range c.root.Preorder((*ast.AssignStmt)(nil), (*ast.ValueSpec)(nil), (*ast.RangeStmt)(nil)) {
		targets, values := assignment(at.Node())
		for i, target := range targets {
			v := c.variable(target)
			if _, seen := c.definitions[v]; !seen && declaredIn(v, target) && len(values) == len(targets) {
				c.definitions[v] = values[i]
			} else {
				c.definitions[v] = nil
			}
		}
	}
}

// targetOf returns what the expression at the cursor is assigned to, or nil.
func targetOf(at cursor) ast.Expr {
	targets, values := assignment(at.Parent().Node())
	if i := slices.Index(values, at.Node().(ast.Expr)); i >= 0 {
		return targets[i]
	}
	return nil
}

// A span is the positions from start up to, but not including, end.
type span struct{ start, end token.Pos }

func (s span) contains(pos token.Pos) bool { return s.start <= pos && pos < s.end }

func spanOf(n ast.Node) span { return span{n.Pos(), n.End()} }
