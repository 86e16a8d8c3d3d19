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
	served  bool       // it follows the rules for the action of Serve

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
	if c.isEnterMethod(s) {
		return true
	}
	if isMutex(s.monitor) {
		return !s.fallible && startedBy(s.call) == nil && c.isUnconditional(s.call, s.in) && !c.mayLeave(s.in)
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

// mayLeave reports whether f releases any lock, or has a function value that may.
func (c *checker) mayLeave(f *function) bool {
	for n := range ast.Preorder(f.body) {
		var effect *summary
		switch n := n.(type) {
		case *ast.CallExpr:
			effect = c.effect(n)
		case *ast.SelectorExpr:
			if s := c.info.Selections[n]; s == nil || s.Kind() != types.MethodVal {
				continue
			}
			effect = c.effectOfValue(n)
		default:
			continue
		}
		if effect.opaque || len(effect.leaves)+len(effect.unsure) > 0 {
			return true
		}
	}
	return false
}

// isEnterMethod recognizes a wrapper that returns nothing: it never leaves, and
// either its name says so or it does nothing else.
func (c *checker) isEnterMethod(s *stay) bool {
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
	f.calls(func(at cursor, call *ast.CallExpr) {
		if startedBy(at) != nil {
			return
		}
		for _, m := range c.effect(call).keeps {
			if m.known() {
				c.checkStay(c.newEntry(at, m, f))
			}
		}
	})
}

// checkBody checks the function given to Do, When, TryWhen or Serve.
func (c *checker) checkBody(call *ast.CallExpr) {
	method, monitor := c.lockMethod(call.Fun)
	if !slices.Contains(methodsWithBody, method) {
		return
	}
	body := call.Args[len(call.Args)-1]
	if f := c.functionOf(body); f != nil {
		c.checkInside(body, &stay{in: f, monitor: monitor, state: c.parameters(f, body)[0], served: method == "Serve"})
	}
}

// checkInside checks a body or an action, which fun denotes.
func (c *checker) checkInside(fun ast.Expr, s *stay) {
	if literalOf(s.in) == nil {
		switch effect := c.effectOfValue(fun); {
		case contains(effect.enters, s.monitor):
			c.reportReentry(fun, fun, s.monitor)
		case s.served && contains(effect.uses(), s.monitor):
			c.reportUseInAction(fun, fun, s.monitor)
		case contains(effect.leaves, s.monitor) && !contains(effect.unsure, s.monitor):
			c.reportExitInBody(fun, fun, s.monitor)
		}
		s.monitor = place{} // The function has other callers, and names of its own.
	}
	c.checkStay(s)
	if s.served {
		c.checkBlocking(fun, s.in, actionMustNotBlock)
	}
}

// checkRequest checks the methods of the Request given to ExitWhen.
func (c *checker) checkRequest(call *ast.CallExpr) {
	method, monitor := c.lockMethod(call.Fun)
	if method != "ExitWhen" {
		return
	}
	for _, name := range []string{"Serve", "Withdraw", "Describe"} {
		obj, _, _ := types.LookupFieldOrMethod(c.info.TypeOf(call.Args[len(call.Args)-1]), true, c.pass.Pkg, name)
		declared, ok := obj.(*types.Func)
		if !ok || c.declared[declared.Origin()] == nil || declared.Signature().Params().Len() != 1 {
			continue
		}
		f := c.declared[declared.Origin()]
		state := f.signature.Params().At(0)
		f.calls(func(at cursor, inner *ast.CallExpr) {
			uses := c.effect(inner).uses()
			if i := slices.IndexFunc(uses, monitor.isDeclaredAs); i >= 0 && !is[*ast.GoStmt](startedBy(at)) {
				c.reportUseInAction(inner, inner.Fun, uses[i])
			}
		})
		c.checkStay(&stay{in: f, state: state})
		c.checkBlocking(nil, f, actionMustNotBlock)
		if name != "Describe" {
			continue
		}
		if write := c.firstWrite(f, state); write != nil {
			c.report(write, "this writes the state, but Describe must only read")
		}
	}
}

func (c *checker) checkStay(s *stay) {
	w := c.newWalk(s)
	w.run()
	if s.state != nil && (s.isBody() || w.sawExit) {
		c.checkEscapes(s)
	}
}

func nameOf(fun ast.Expr) string {
	if is[*ast.FuncLit](ast.Unparen(fun)) {
		return "this function"
	}
	return types.ExprString(fun)
}

func (c *checker) reportReentry(at ast.Node, fun ast.Expr, lock place) {
	if isMutex(lock) {
		c.report(at, "%s locks %s while it is held, which can deadlock; use a variant that does not lock, or unlock first", nameOf(fun), lock)
		return
	}
	c.report(at, "%s enters %s from inside it, which deadlocks; use the state you already have, or leave first", nameOf(fun), lock)
}

func (c *checker) reportUseInAction(at ast.Node, fun ast.Expr, monitor place) {
	c.report(at, "%s uses %s in an action, which runs inside it on any goroutine; use only the state that the action is given", nameOf(fun), monitor)
}

func (c *checker) reportExitInBody(at ast.Node, fun ast.Expr, monitor place) {
	c.report(at, "%s leaves %s inside a body, which leaves again when it returns; use Enter in place of the body, or just return", nameOf(fun), monitor)
}
