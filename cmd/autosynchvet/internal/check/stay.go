package check

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// A stay is a time inside a monitor: a body, or what follows a call that enters.
type stay struct {
	in      *function
	monitor place
	state   *types.Var // if it has a variable

	call     cursor     // that enters; the zero cursor for a body
	fallible bool       // the call has a last result that tells if it entered
	outcome  *types.Var // that result's variable, if any
	stored   bool       // the state pointer goes straight out of the function
}

func (s *stay) isBody() bool { return s.call == cursor{} }

func (c *checker) newEntry(call cursor, monitor place, in *function) *stay {
	s := &stay{in: in, monitor: monitor, call: call}
	results := c.info.TypeOf(call.Node().(ast.Expr))
	if tuple, ok := results.(*types.Tuple); ok && tuple.Len() > 0 {
		results = tuple.At(tuple.Len() - 1).Type()
	}
	s.fallible = types.IsInterface(results) || hasInfo(results, types.IsBoolean)

	target := targetOf(call)
	if target == nil {
		parent := call.Parent().Node()
		s.stored = is[*ast.ReturnStmt](parent) || is[*ast.KeyValueExpr](parent) || is[*ast.CompositeLit](parent) || is[*ast.CallExpr](parent)
		return s
	}
	if targets, values := assignment(call.Parent().Node()); s.fallible && len(values) == 1 {
		s.outcome = c.variable(targets[len(targets)-1])
	}
	if v := c.variable(target); !declaredIn(v, in.at.Node()) {
		s.stored = c.placeOf(target).known()
	} else if isReference(v.Type()) {
		s.state = v
	} else if v != s.outcome {
		s.stored = true // A guard or a function, which will do the leaving.
	}
	return s
}

// handsToCaller reports whether the function is a wrapper of Enter or EnterWhen.
func (c *checker) handsToCaller(s *stay) (found bool) {
	if c.isLockMethod(s) {
		return true
	}
	deferred := false
	s.in.own(func(at cursor) {
		switch n := at.Node().(type) {
		case *ast.DeferStmt:
			deferred = deferred || contains(c.effect(n.Call).leaves, s.monitor)
		case *ast.ReturnStmt:
			found = found || s.call.Parent() == at || s.state != nil && c.firstResult(n, s.in) == s.state
		}
	})
	return found && !deferred
}

// isLockMethod recognizes a wrapper that returns nothing: it never leaves, and
// either its name says so or it does nothing else.
func (c *checker) isLockMethod(s *stay) bool {
	decl, ok := s.in.at.Node().(*ast.FuncDecl)
	if !ok || decl.Type.Results != nil || startedBy(s.call) != nil {
		return false
	}
	for n := range ast.Preorder(decl.Body) {
		if call, ok := n.(*ast.CallExpr); ok && contains(c.effect(call).leaves, s.monitor) {
			return false
		}
	}
	return slices.Contains([]string{"lock", "rlock", "enter"}, strings.ToLower(decl.Name.Name)) ||
		len(decl.Body.List) == 1 && s.call.Parent().Node() == decl.Body.List[0]
}

func literalOf(f *function) *ast.FuncLit {
	literal, _ := f.at.Node().(*ast.FuncLit)
	return literal
}

func (c *checker) firstResult(ret *ast.ReturnStmt, f *function) *types.Var {
	switch {
	case len(ret.Results) > 0:
		return c.variable(ret.Results[0])
	case f.signature.Results().Len() > 0:
		return f.signature.Results().At(0)
	}
	return nil
}

// checkEntries checks each stay that a call in f begins.
func (c *checker) checkEntries(f *function) {
	f.own(func(at cursor) {
		call, ok := at.Node().(*ast.CallExpr)
		if !ok || startedBy(at) != nil {
			return
		}
		for _, m := range c.effect(call).keeps {
			if m.known() {
				c.checkStay(c.newEntry(at, m, f))
			}
		}
	})
}

// checkBody checks the function given to Do, When or TryWhen.
func (c *checker) checkBody(call *ast.CallExpr) {
	method, monitor := c.monitorMethod(call.Fun)
	if !slices.Contains(methodsWithBody, method) {
		return
	}
	body := call.Args[len(call.Args)-1]
	f := c.functionOf(body)
	if f == nil {
		return
	}
	if literalOf(f) == nil {
		if contains(c.effectOfValue(body).enters, monitor) {
			c.reportReentry(body, body, monitor)
		}
		monitor = place{} // f has other callers, and names of its own.
	}
	c.checkStay(&stay{in: f, monitor: monitor, state: c.parameters(f, body)[0]})
}

func (c *checker) checkStay(s *stay) {
	w := c.newWalk(s)
	w.run()
	if s.state != nil && (s.isBody() || w.sawExit) {
		c.checkEscapes(s)
	}
}

func (c *checker) reportReentry(at ast.Node, fun ast.Expr, monitor place) {
	name := types.ExprString(fun)
	if is[*ast.FuncLit](ast.Unparen(fun)) {
		name = "this function"
	}
	c.report(at, "%s enters %s from inside it, which deadlocks; use the state you already have, or leave first", name, monitor)
}
