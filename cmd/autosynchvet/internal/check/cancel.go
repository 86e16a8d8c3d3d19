package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// isCancellableWait recognizes a call of the library that takes a context and returns an error.
func (c *checker) isCancellableWait(call *ast.CallExpr) bool {
	callee, ok := typeutil.Callee(c.info, call).(*types.Func)
	if !ok || !isPublic(callee) || len(call.Args) == 0 {
		return false
	}
	params, results := callee.Signature().Params(), callee.Signature().Results()
	return params.Len() > 0 && typeName(params.At(0).Type(), "context") == "Context" &&
		results.Len() > 0 && isError(results.At(results.Len()-1).Type())
}

// checkError reports a wait that can be cancelled, if its caller cannot tell that it was.
func (c *checker) checkError(at cursor) {
	call := at.Node().(*ast.CallExpr)
	if c.isCancellableWait(call) && (is[*ast.ExprStmt](at.Parent().Node()) || c.discardsAndGoesOn(at)) && !c.neverEnds(call.Args[0]) {
		c.report(call, "the error of %s is ignored, so a cancelled wait passes for one that succeeded; check it", nameOf(call.Fun))
	}
}

// discardsAndGoesOn reports whether the error goes to _, and what follows relies
// on the wait with no test of its own. Any other _ is taken as deliberate, and so
// is a linger: a wait inside, for a time that the function sets.
func (c *checker) discardsAndGoesOn(at cursor) bool {
	targets, values := assignment(at.Parent().Node())
	if len(values) != 1 || types.ExprString(targets[len(targets)-1]) != "_" || !is[*ast.BlockStmt](at.Parent().Parent().Node()) {
		return false
	}
	call := at.Node().(*ast.CallExpr)
	method, _ := c.lockMethod(call.Fun)
	waitsInside := method == "WaitUntil" || slices.Contains(methodsWithCondition, method)
	if method != "EnterWhen" && (!waitsInside || c.callsAny(timeLimits, c.makerOf(call.Args[0]))) {
		return false
	}
	relies := false
	for later, ok := at.Parent().NextSibling(); ok; later, ok = later.NextSibling() {
		if isBranching(later.Node().(ast.Stmt)) {
			return false
		}
		relies = relies || !waitsInside || c.takes(later.Node(), call, 0)
	}
	return relies
}

// takes reports whether n, or what it calls, takes an amount that need not be
// there: a fixed one, or one that the wait mentions.
func (c *checker) takes(n ast.Node, wait *ast.CallExpr, depth int) bool {
	for n := range ast.Preorder(n) {
		var amount ast.Expr
		switch n := n.(type) {
		case *ast.IncDecStmt:
			if n.Tok == token.DEC {
				return true
			}
		case *ast.AssignStmt:
			if n.Tok == token.SUB_ASSIGN {
				amount = n.Rhs[0]
			}
		case *ast.IndexExpr:
			if !isMap(c.info.TypeOf(n.X)) {
				amount = n.Index
			}
		case *ast.SliceExpr:
			if n.Low != nil && !c.isZero(n.Low) {
				amount = n.Low
			}
		case *ast.CallExpr:
			if f := c.functionOf(n.Fun); f != nil && depth == 0 && !slices.ContainsFunc(f.body.List, isBranching) && c.takes(f.body, wait, 1) {
				return true
			}
		}
		if amount != nil && (c.info.Types[amount].Value != nil || c.mentions(wait, c.variable(amount))) {
			return true
		}
	}
	return false
}

func isBranching(s ast.Stmt) bool {
	return is[*ast.IfStmt](s) || is[*ast.SwitchStmt](s) || isLoop(s)
}

var (
	// endless lists the functions whose context does not end while its user runs.
	endless = map[string][]string{
		"context": {"Background", "TODO", "WithoutCancel"},
		"testing": {"common.Context", "TB.Context"},
	}
	timeLimits = map[string][]string{"context": {"WithTimeout", "WithTimeoutCause", "WithDeadline", "WithDeadlineCause"}}
)

func (c *checker) neverEnds(ctx ast.Expr) bool {
	call := c.makerOf(ctx)
	return c.callsAny(endless, call) || c.calleeIn("context", call) == "WithValue" && c.neverEnds(call.Args[0])
}

// makerOf returns the call that made the context, or else a call of nothing.
func (c *checker) makerOf(ctx ast.Expr) *ast.CallExpr {
	value := c.definitionOf(ctx)
	if v := c.variable(value); v != nil {
		at, _ := c.root.FindByPos(ctx.Pos(), ctx.End())
		for n := range ast.Preorder(outermost(at).Node()) { // The last assignment above counts.
			if targets, values := assignment(n); len(values) > 0 && n.End() < ctx.Pos() && c.variable(targets[0]) == v {
				value = values[0]
			}
		}
	}
	if call, ok := value.(*ast.CallExpr); ok {
		return call
	}
	return &ast.CallExpr{Fun: new(ast.BadExpr)}
}

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }
