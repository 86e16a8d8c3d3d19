package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"slices"
)

// A store is a value that is given to a variable or a field.
type store struct {
	target place // unknown for a field of a composite literal
	value  cursor
}

// storesTo returns the package's assignments and literals that set v.
func (c *checker) storesTo(v *types.Var) []store {
	if c.stores == nil {
		c.findStores()
	}
	return c.stores[v]
}

func (c *checker) findStores() {
	c.stores = make(map[*types.Var][]store)
	for at := range c.root.Preorder((*ast.AssignStmt)(nil), (*ast.ValueSpec)(nil), (*ast.CompositeLit)(nil)) {
		if literal, ok := at.Node().(*ast.CompositeLit); ok {
			for field, value := range c.fieldsOf(literal) {
				c.stores[field] = append(c.stores[field], store{value: c.cursorOf(value)})
			}
		}
		targets, values := assignment(at.Node())
		for i, value := range values {
			if p := c.placeOf(targets[i]); p.known() {
				c.stores[p.declaration()] = append(c.stores[p.declaration()], store{p, at.Child(value)})
			}
		}
	}
}

// fieldsOf returns the fields that a struct literal sets, with their values.
func (c *checker) fieldsOf(literal *ast.CompositeLit) iter.Seq2[*types.Var, ast.Expr] {
	return func(yield func(*types.Var, ast.Expr) bool) {
		fields, ok := pointee(c.info.TypeOf(literal)).Underlying().(*types.Struct)
		if !ok {
			return
		}
		for i, value := range literal.Elts {
			field := fields.Field(i)
			if pair, ok := value.(*ast.KeyValueExpr); ok {
				field, value = c.info.Uses[pair.Key.(*ast.Ident)].(*types.Var), pair.Value
			}
			if !yield(field.Origin(), value) {
				return
			}
		}
	}
}

func (c *checker) cursorOf(n ast.Node) cursor {
	at, _ := c.root.FindNode(n)
	return at
}

// unaliased spells p without the local pointers that it goes through.
func (c *checker) unaliased(p place) place {
	if !p.known() || isGlobal(p.root) || !isReference(p.root.Type()) || c.definitions[p.root] == nil {
		return p
	}
	if target := c.placeOf(c.definitions[p.root]); target.known() {
		return c.unaliased(target).then(p.steps...)
	}
	return p
}

// beside takes a lock as it is named at a store, and returns its name at pos,
// where what was stored is called used. That is unknown if it has none.
func (c *checker) beside(used place, pos token.Pos, s store, lock place) place {
	if !lock.known() {
		return place{}
	}
	// from and to lead from one value to what is stored and to the lock.
	translate := func(from, to []step) place {
		for len(from) > 0 && len(to) > 0 && from[0] == to[0] {
			from, to = from[1:], to[1:]
		}
		n := len(used.steps) - len(from)
		if n < 0 || !slices.EqualFunc(used.steps[n:], from, func(a, b step) bool { return a.field == b.field }) {
			return place{}
		}
		return place{used.root, used.steps[:n]}.then(to...)
	}
	lock = c.unaliased(lock)
	if target := c.unaliased(s.target); target.root == lock.root {
		return translate(target.steps, lock.steps)
	}
	if literal, ok := innermost(s.value, (*ast.CompositeLit)(nil)); ok && len(used.steps) > 0 {
		for field, value := range c.fieldsOf(literal.Node().(*ast.CompositeLit)) {
			if p := c.unaliased(c.placeOf(value)); lock.within(p) {
				to := append([]step{{text: "." + field.Name(), field: field}}, lock.steps[len(p.steps):]...)
				return translate(used.steps[len(used.steps)-1:], to)
			}
		}
	}
	if _, visible := c.pass.Pkg.Scope().Innermost(pos).LookupParent(lock.root.Name(), pos); visible == lock.root {
		return lock
	}
	return place{}
}
