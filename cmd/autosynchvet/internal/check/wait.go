package check

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// checkWaits reports a wait that f makes before it has the lock.
func (c *checker) checkWaits(f *function) {
	earlier := new(summary)
	f.calls(func(at cursor, call *ast.CallExpr) {
		effect := c.effect(call)
		for _, lock := range effect.waits {
			switch {
			case !lock.known() || earlier.mayEnter(lock):
			case is[*ast.GoStmt](startedBy(at)) && contains(effect.leaves, lock):
			case startedBy(at) == nil && c.startsOutside(f, lock), is[*ast.GoStmt](startedBy(at)) && !contains(c.summarize(f).leaves, lock):
				c.reportWaitOutside(call, lock)
			}
		}
		earlier.touches = slices.Concat(earlier.touches, effect.touches, effect.unsure)
		earlier.opaque = earlier.opaque || effect.opaque
	})
}

// startsOutside reports whether no caller of f can be holding the lock.
func (c *checker) startsOutside(f *function, lock place) bool {
	own := c.summarize(f)
	if contains(own.enters, lock) {
		return true
	}
	if isReference(lock.declaration().Type()) {
		return false // Others have it too.
	}
	if declaredIn(lock.root, f.body) {
		return !isReference(lock.root.Type())
	}
	decl, ok := f.at.Node().(*ast.FuncDecl)
	if !ok || !decl.Name.IsExported() || mentionsLocking(f) || contains(own.leaves, lock) ||
		lock.root != f.signature.Recv() || len(lock.steps) != 1 || lock.declaration().Exported() {
		return false
	}
	for obj, other := range c.declared {
		if s := c.summarize(other); obj.Exported() && len(s.waits) == 0 && slices.ContainsFunc(s.leaves, lock.isDeclaredAs) ||
			slices.ContainsFunc(s.touches, lock.isDeclaredAs) && anyCall(other.body, func(call *ast.CallExpr) bool { return c.functionOf(call.Fun) == f }) {
			return false // The type lends its lock out, or calls f with it.
		}
	}
	return true
}

func (c *checker) reportWaitOutside(call *ast.CallExpr, lock place) {
	if isMutex(lock) {
		c.report(call, "%s waits without holding %s; lock it first", nameOf(call.Fun), lock)
		return
	}
	c.report(call, "%s waits in %s from outside it; enter first, or use When or Observe", nameOf(call.Fun), lock)
}

// checkError reports a wait that can be cancelled, if its caller cannot tell that it was.
func (c *checker) checkError(at cursor) {
	call := at.Node().(*ast.CallExpr)
	callee, ok := typeutil.Callee(c.info, call).(*types.Func)
	if !ok || !isPublic(callee) || len(call.Args) == 0 {
		return
	}
	params, results := callee.Signature().Params(), callee.Signature().Results()
	if params.Len() == 0 || typeName(params.At(0).Type(), "context") != "Context" ||
		results.Len() == 0 || !isError(results.At(results.Len()-1).Type()) {
		return
	}
	if (is[*ast.ExprStmt](at.Parent().Node()) || c.discardsAndGoesOn(at)) && !c.neverEnds(call.Args[0]) {
		c.report(call, "the error of %s is ignored, so a cancelled wait passes for one that succeeded; check it", nameOf(call.Fun))
	}
}

// discardsAndGoesOn reports whether the error goes to _, and what follows works
// on the state with no test of its own. Any other _ is taken as deliberate.
func (c *checker) discardsAndGoesOn(at cursor) bool {
	targets, values := assignment(at.Parent().Node())
	if len(values) != 1 || types.ExprString(targets[len(targets)-1]) != "_" || !is[*ast.BlockStmt](at.Parent().Parent().Node()) {
		return false
	}
	call := at.Node().(*ast.CallExpr)
	method, lock := c.lockMethod(call.Fun)
	next, ok := at.Parent().NextSibling()
	if !ok || method != "EnterWhen" && method != "WaitUntil" && !slices.Contains(methodsWithCondition, method) {
		return false
	}
	for later := next; ok; later, ok = later.NextSibling() {
		switch later.Node().(type) {
		case *ast.IfStmt, *ast.SwitchStmt, *ast.ForStmt, *ast.RangeStmt:
			return false
		}
	}
	return method == "EnterWhen" || !is[*ast.ReturnStmt](next.Node()) &&
		!anyCall(next.Node(), func(call *ast.CallExpr) bool { return contains(c.effect(call).leaves, lock) })
}

// endless lists the functions whose context does not end while its user runs.
var endless = map[string][]string{
	"context": {"Background", "TODO", "WithoutCancel"},
	"testing": {"common.Context", "TB.Context"},
}

func (c *checker) neverEnds(ctx ast.Expr) bool {
	value := c.definitionOf(ctx)
	if v := c.variable(value); v != nil {
		at, _ := c.root.FindByPos(ctx.Pos(), ctx.End())
		for n := range ast.Preorder(outermost(at).Node()) { // The last assignment above counts.
			if targets, values := assignment(n); len(values) > 0 && n.End() < ctx.Pos() && c.variable(targets[0]) == v {
				value = values[0]
			}
		}
	}
	call, ok := value.(*ast.CallExpr)
	return ok && (c.callsAny(endless, call) || c.calleeIn("context", call) == "WithValue" && c.neverEnds(call.Args[0]))
}

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }
