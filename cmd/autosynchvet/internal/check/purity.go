package check

import (
	"go/ast"
	"go/types"
	"slices"
)

// mutators lists, by package, functions that write through their receiver or
// first argument.
var mutators = map[string][]string{
	libraryPath:      {"Table.Set", "Table.Delete"},
	"slices":         {"Sort", "SortFunc", "SortStableFunc", "Reverse"},
	"sort":           {"Ints", "Strings", "Float64s", "Slice", "SliceStable"},
	"container/heap": {"Push", "Pop", "Remove", "Fix", "Init"},
	"container/list": {"List.PushBack", "List.PushFront", "List.Remove", "List.Init"},
}

// checkPurity reports f, which fun denotes, if it writes through the variable.
func (c *checker) checkPurity(fun ast.Expr, f *function, state *types.Var, advice string) {
	if write := c.firstWrite(f, state); write != nil {
		c.reportIn(fun, write, "writes the state, but %s", advice)
	}
}

// firstWrite returns where f writes through its parameter, or nil.
func (c *checker) firstWrite(f *function, param *types.Var) ast.Node {
	if write, done := f.writes[param]; done || !isReference(param.Type()) {
		return write
	}
	f.writes[param] = nil
	aliases := pointers{param: true}
	for n := range ast.Preorder(f.body) {
		targets, values := assignment(n)
		for i, value := range values {
			// A variable that is pointed elsewhere stops being an alias.
			if v := c.variable(targets[i]); v != nil {
				aliases[v] = isReference(v.Type()) && c.reaches(value, aliases) && (aliases[v] || declaredIn(v, n))
			}
		}
		call, isCall := n.(*ast.CallExpr)
		if isCall && c.callWrites(call, aliases) || slices.ContainsFunc(targets, func(e ast.Expr) bool {
			v, indirect := c.base(e)
			return indirect && aliases[v]
		}) {
			f.writes[param] = n
			break
		}
	}
	return f.writes[param]
}

// reaches reports whether e is a part of what an alias points to, or its address.
func (c *checker) reaches(e ast.Expr, aliases pointers) bool {
	if x := addressed(e); x != nil {
		e = x
	}
	return c.pointsInto(e, aliases)
}

func (c *checker) callWrites(call *ast.CallExpr, aliases pointers) bool {
	if f := c.functionOf(call.Fun); f != nil {
		for param, operand := range c.bindings(f, call) {
			if c.reaches(operand, aliases) && c.firstWrite(f, param) != nil {
				return true
			}
		}
		return false
	}

	mutates := slices.Contains([]string{"clear", "copy", "delete"}, c.builtin(call)) || c.callsAny(mutators, call)
	return mutates && c.reaches(c.operands(call)[0], aliases)
}
