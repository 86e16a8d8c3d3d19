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

// checkPurity reports an expression whose function writes the state.
func (c *checker) checkPurity(call *ast.CallExpr) {
	if c.constructor(call) == "" {
		return
	}
	fun := call.Args[0]
	f := c.functionOf(fun)
	if f == nil {
		return
	}
	const advice = "but an expression may run at any time and must only read; make the change in Do or When"
	switch write := c.firstWrite(f, c.parameters(f, fun)[0]); {
	case write == nil:
	case literalOf(f) != nil:
		c.report(write, "this writes the state, %s", advice)
	default:
		c.report(fun, "%s writes the state, %s", types.ExprString(fun), advice)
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
	operands := call.Args
	method, isMethod := ast.Unparen(call.Fun).(*ast.SelectorExpr)
	if isMethod = isMethod && c.info.Selections[method] != nil && c.info.Selections[method].Kind() == types.MethodVal; isMethod {
		operands = append([]ast.Expr{method.X}, operands...)
	}

	if f := c.functionOf(call.Fun); f != nil {
		params := c.parameters(f, call.Fun)
		if isMethod {
			params = slices.Insert(params, 0, f.signature.Recv())
		}
		if f.signature.Variadic() {
			params = params[:len(params)-1]
		}
		for i, param := range params[:min(len(params), len(operands))] {
			if c.reaches(operands[i], aliases) && c.firstWrite(f, param) != nil {
				return true
			}
		}
		return false
	}

	mutates := slices.Contains([]string{"clear", "copy", "delete"}, c.builtin(call))
	for path, names := range mutators {
		mutates = mutates || slices.Contains(names, c.calleeIn(path, call))
	}
	return mutates && c.reaches(operands[0], aliases)
}
