package check

import (
	"go/ast"
	"slices"
)

// checkWaits reports a wait, or a look at a line, that f makes before it has the lock.
func (c *checker) checkWaits(f *function) {
	earlier := new(summary)
	f.calls(func(at cursor, call *ast.CallExpr) {
		effect := c.effect(call)
		for _, lock := range slices.Concat(effect.waits, effect.looks) {
			switch {
			case !lock.known() || earlier.mayEnter(lock):
			case is[*ast.GoStmt](startedBy(at)) && contains(effect.leaves, lock):
			case startedBy(at) == nil && c.startsOutside(f, lock), is[*ast.GoStmt](startedBy(at)) && !contains(c.summarize(f).leaves, lock):
				c.reportOutside(call, lock)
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

func (c *checker) reportOutside(call *ast.CallExpr, lock place) {
	switch {
	case !contains(c.effect(call).waits, lock):
		c.report(call, "%s looks at a line from outside %s, which is a data race; do that inside the monitor", nameOf(call.Fun), lock)
	case isMutex(lock):
		c.report(call, "%s waits without holding %s; lock it first", nameOf(call.Fun), lock)
	default:
		c.report(call, "%s waits in %s from outside it; enter first, or use When or Observe", nameOf(call.Fun), lock)
	}
}
