package check

import (
	"go/ast"
	"go/types"
	"iter"
	"slices"

	"golang.org/x/tools/go/cfg"
	"golang.org/x/tools/go/types/typeutil"
)

// A function is a declaration or literal of the package being checked.
type function struct {
	at        cursor
	body      *ast.BlockStmt
	signature *types.Signature
	graph     *cfg.CFG

	// What has been worked out about it. While that is under way, a recursive
	// call sees the zero answer.
	summary *summary
	builds  *bool
	writes  map[*types.Var]ast.Node
	retains map[*types.Var]bool
}

func (c *checker) findFunctions() {
	c.declared, c.literals = make(map[types.Object]*function), make(map[*ast.FuncLit]*function)
	for at := range c.root.Preorder((*ast.FuncDecl)(nil), (*ast.FuncLit)(nil)) {
		f := &function{at: at, writes: make(map[*types.Var]ast.Node), retains: make(map[*types.Var]bool)}
		switch n := at.Node().(type) {
		case *ast.FuncDecl:
			obj, ok := c.info.Defs[n.Name].(*types.Func)
			if !ok || n.Body == nil {
				continue
			}
			f.body, f.signature, f.graph = n.Body, obj.Signature(), c.graphs.FuncDecl(n)
			c.declared[obj] = f
		case *ast.FuncLit:
			f.body, f.signature, f.graph = n.Body, c.info.TypeOf(n).(*types.Signature), c.graphs.FuncLit(n)
			c.literals[n] = f
		}
		c.functions = append(c.functions, f)
	}
}

// functionOf returns the function that e denotes, or nil if it is not at hand.
func (c *checker) functionOf(e ast.Expr) *function {
	if literal, ok := ast.Unparen(e).(*ast.FuncLit); ok {
		return c.literals[literal]
	}
	if f := typeutil.StaticCallee(c.info, &ast.CallExpr{Fun: e}); f != nil {
		return c.declared[f.Origin()]
	}
	return nil
}

// parameters returns those of f as fun denotes it: a method expression takes
// the receiver first.
func (c *checker) parameters(f *function, fun ast.Expr) []*types.Var {
	params := slices.Collect(f.signature.Params().Variables())
	if sel, ok := ast.Unparen(fun).(*ast.SelectorExpr); ok {
		if s := c.info.Selections[sel]; s != nil && s.Kind() == types.MethodExpr {
			return slices.Insert(params, 0, f.signature.Recv())
		}
	}
	return params
}

// operands returns the call's receiver, if it has one, and its arguments.
func (c *checker) operands(call *ast.CallExpr) []ast.Expr {
	if method, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok {
		if s := c.info.Selections[method]; s != nil && s.Kind() == types.MethodVal {
			return append([]ast.Expr{method.X}, call.Args...)
		}
	}
	return call.Args
}

// bindings pairs f's receiver and parameters, but for a variadic one, with the call's operands.
func (c *checker) bindings(f *function, call *ast.CallExpr) iter.Seq2[*types.Var, ast.Expr] {
	params, operands := c.parameters(f, call.Fun), c.operands(call)
	if len(operands) > len(call.Args) {
		params = slices.Insert(params, 0, f.signature.Recv())
	}
	if f.signature.Variadic() {
		params = params[:len(params)-1]
	}
	return func(yield func(*types.Var, ast.Expr) bool) {
		for i := range min(len(params), len(operands)) {
			if !yield(params[i], operands[i]) {
				return
			}
		}
	}
}

// inCaller translates a place in f to the caller's terms.
func (c *checker) inCaller(p place, f *function, call *ast.CallExpr) place {
	local := func(v *types.Var) bool { return declaredIn(v, f.at.Node()) }
	if slices.ContainsFunc(p.steps, func(s step) bool { return local(s.variable) }) {
		return place{}
	}
	if !local(p.root) {
		return p
	}
	if c.assigns(f.body, p) {
		return place{}
	}
	if i := slices.Index(c.parameters(f, call.Fun), p.root); i >= 0 && i < len(call.Args) {
		return c.placeOf(call.Args[i]).then(p.steps...)
	}
	if method, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok && p.root == f.signature.Recv() {
		return c.receiver(method).then(p.steps...)
	}
	return place{}
}

// assigns reports whether something in n can change what p means.
func (c *checker) assigns(n ast.Node, p place) bool {
	for inner := range ast.Preorder(n) {
		if c.reassigns(inner, p) {
			return true
		}
	}
	return false
}

// reassigns is assigns for the statement n alone.
func (c *checker) reassigns(n ast.Node, p place) bool {
	targets, _ := assignment(n)
	return slices.ContainsFunc(targets, func(e ast.Expr) bool { return p.dependsOn(c.placeOf(e)) })
}

// own calls visit for the nodes of f that are not inside a nested literal.
func (f *function) own(visit func(cursor)) { ownNodes(f.at.Child(f.body), visit) }

// ownNodes calls visit for the nodes under top that are not inside a literal.
func ownNodes(top cursor, visit func(cursor)) {
	top.Inspect(nil, func(at cursor) bool {
		visit(at)
		_, nested := at.Node().(*ast.FuncLit)
		return !nested
	})
}

// calls is own for the calls alone.
func (f *function) calls(visit func(cursor, *ast.CallExpr)) {
	f.own(func(at cursor) {
		if call, ok := at.Node().(*ast.CallExpr); ok {
			visit(at, call)
		}
	})
}

// soleResult returns e if f's body is "return e", or else nil.
func soleResult(f *function) ast.Expr {
	if len(f.body.List) == 1 {
		if ret, ok := f.body.List[0].(*ast.ReturnStmt); ok && len(ret.Results) == 1 {
			return ret.Results[0]
		}
	}
	return nil
}

// outermost returns the declaration of the package that the cursor is in.
func outermost(at cursor) cursor {
	for !is[*ast.File](at.Parent().Node()) {
		at = at.Parent()
	}
	return at
}

// anyCall reports whether a call anywhere in n matches.
func anyCall(n ast.Node, matches func(*ast.CallExpr) bool) bool {
	for inner := range ast.Preorder(n) {
		if call, ok := inner.(*ast.CallExpr); ok && matches(call) {
			return true
		}
	}
	return false
}

// startedBy returns the go or defer statement that makes the call, or nil.
func startedBy(call cursor) ast.Node {
	switch n := call.Parent().Node().(type) {
	case *ast.GoStmt, *ast.DeferStmt:
		return n
	}
	return nil
}

func is[T ast.Node](n ast.Node) bool {
	_, ok := n.(T)
	return ok
}

// functionAround returns the innermost function that the cursor is in, or nil.
func (c *checker) functionAround(at cursor) *function {
	scope, _ := innermost(at, (*ast.FuncDecl)(nil), (*ast.FuncLit)(nil))
	if scope == (cursor{}) {
		return nil
	}
	if decl, ok := scope.Node().(*ast.FuncDecl); ok {
		return c.declared[c.info.Defs[decl.Name]]
	}
	return c.literals[scope.Node().(*ast.FuncLit)]
}
