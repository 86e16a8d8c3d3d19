package check

import (
	"go/ast"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

// checkDropped reports a predicate or an expression that is built, and not used.
func (c *checker) checkDropped(at cursor) {
	call := at.Node().(*ast.CallExpr)
	if is[*ast.ExprStmt](at.Parent().Node()) && c.onlyBuilds(call) && !c.mayExpectPanic(at) {
		c.report(call, "the result of %s is dropped; it makes a new value, and neither waits nor changes the old one", nameOf(call.Fun))
	}
}

// onlyBuilds reports whether the call returns a predicate or an expression, and does nothing else.
func (c *checker) onlyBuilds(call *ast.CallExpr) bool {
	if name := typeName(c.info.TypeOf(call), libraryPath); name != "Predicate" && !strings.HasSuffix(name, "Expr") {
		return false
	}
	if f := c.functionOf(call.Fun); f != nil {
		result := soleResult(f)
		return result != nil && !anyCall(result, func(inner *ast.CallExpr) bool { return c.calleeIn(libraryPath, inner) == "" })
	}
	return pathOf(typeutil.Callee(c.info, call)) == libraryPath
}

// checkNamed reports Named on a predicate that is known not to be a plain Func.
func (c *checker) checkNamed(at cursor) {
	call := at.Node().(*ast.CallExpr)
	if c.calleeIn(libraryPath, call) != "Predicate.Named" || c.mayExpectPanic(at) {
		return
	}
	method, operand := c.builtBy(c.operands(call)[0])
	if inner, _ := c.builtBy(operand); method == "Not" && (inner == "" || inner == "Not") {
		return // Two negations cancel out.
	}
	if !slices.Contains([]string{"", "Func", "Named"}, method) {
		c.report(call, "Named panics on the result of %s; name each expression or Func, before they are compared or combined", method)
	}
}

// builtBy returns the library's function or method that made e, if that is known, and its first operand.
func (c *checker) builtBy(e ast.Expr) (name string, operand ast.Expr) {
	if e == nil {
		return "", nil
	}
	call, ok := c.definitionOf(e).(*ast.CallExpr)
	if !ok || c.calleeIn(libraryPath, call) == "" || !c.onlyBuilds(call) {
		return "", nil
	}
	return typeutil.Callee(c.info, call).Name(), c.operands(call)[0]
}

// mayExpectPanic recognizes, in a test, the only statement of a func() literal.
func (c *checker) mayExpectPanic(at cursor) bool {
	f := c.functionAround(at)
	return c.inTestFile(at.Node()) && f != nil && literalOf(f) != nil && len(f.body.List) == 1 &&
		f.signature.Params().Len() == 0 && f.signature.Results().Len() == 0
}
