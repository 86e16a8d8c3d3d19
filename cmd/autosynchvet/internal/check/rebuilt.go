package check

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// checkConstruction reports a call that makes a new expression too often.
func (c *checker) checkConstruction(at cursor) {
	call := at.Node().(*ast.CallExpr)
	if !c.isFresh(call) {
		return
	}
	fate := c.fateOf(at)
	rebuilt := slices.ContainsFunc(fate.waits, func(wait cursor) bool { return c.isRebuiltFor(at, wait) })

	if c.constructor(call) == "Func" && c.capturesLocal(at) {
		if advice := c.taggedForm(call.Args[0]); advice != "" && (rebuilt || c.isOneOfMany(at, fate)) {
			c.report(call, "this Func compares the state with a local, so each exit calls it for every waiter; %s", advice)
			return
		}
		if !c.capturesOnlyReceiver(at) {
			return // It cannot be shared.
		}
	}
	if slices.ContainsFunc(fate.waits, func(wait cursor) bool { return c.isRebuiltFor(at, wait) && !isHoisted(at, wait) }) {
		c.reportRebuilt(call)
	}
}

func (c *checker) reportRebuilt(call *ast.CallExpr) {
	c.report(call, "%s builds a new expression for each wait, so waiters share no index; "+
		"build it once, in a package-level variable or a constructor, and pass what varies as the key", types.ExprString(call.Fun))
}

// isFresh reports whether the call returns a new expression. For a Func that
// needs a local, only the constructor's own call counts.
func (c *checker) isFresh(call *ast.CallExpr) bool {
	if c.constructor(call) != "" {
		return true
	}
	f := c.functionOf(call.Fun)
	if f == nil {
		return false
	}
	if f.builds == nil {
		f.builds = new(bool)
		f.own(func(at cursor) {
			inner, ok := at.Node().(*ast.CallExpr)
			if !ok || !c.isFresh(inner) || c.constructor(inner) == "Func" && c.capturesLocal(at) {
				return
			}
			fate := c.fateOf(at)
			*f.builds = *f.builds || fate.returned && !fate.stored
		})
	}
	return *f.builds
}

// A fate is where a new line or expression, and the predicates made from it, end up.
type fate struct {
	waits            []cursor
	returned, stored bool
}

func (c *checker) fateOf(construction cursor) (f fate) {
	scope, ok := innermost(construction, (*ast.FuncDecl)(nil), (*ast.FuncLit)(nil))
	if !ok {
		return fate{stored: true}
	}
	followed := make(map[*types.Var]bool)
	var follow func(cursor)
	follow = func(at cursor) {
		switch parent := at.Parent().Node().(type) {
		case *ast.ParenExpr, *ast.SelectorExpr:
			follow(at.Parent())
		case *ast.ReturnStmt:
			in, _ := innermost(at, (*ast.FuncDecl)(nil), (*ast.FuncLit)(nil))
			f.returned = f.returned || in == scope
		case *ast.CallExpr:
			onLine, _ := c.lineMethod(parent.Fun)
			if method, _ := c.lockMethod(parent.Fun); slices.Contains(methodsThatWait, method) || parent.Fun == at.Node() && slices.Contains(lineMethodsThatEnter, onLine) {
				f.waits = append(f.waits, at.Parent())
			} else if method == "" && c.calleeIn(libraryPath, parent) != "" {
				follow(at.Parent())
			} else if method == "" {
				f.stored = true // for all we know
			}
		case *ast.AssignStmt, *ast.ValueSpec:
			target := targetOf(at)
			if target == nil {
				return
			}
			v := c.variable(target)
			if !declaredIn(v, scope.Node()) {
				f.stored = true
			} else if !followed[v] {
				followed[v] = true
				for id := range scope.Preorder((*ast.Ident)(nil)) {
					if c.variable(id.Node()) == v {
						follow(id)
					}
				}
			}
		default:
			f.stored = f.stored || !is[*ast.BinaryExpr](parent)
		}
	}
	follow(construction)
	if f.stored {
		f.waits = nil
	}
	return f
}

func innermost(at cursor, kinds ...ast.Node) (cursor, bool) {
	for found := range at.Enclosing(kinds...) {
		return found, true
	}
	return cursor{}, false
}

var repeaters = []ast.Node{(*ast.FuncDecl)(nil), (*ast.FuncLit)(nil), (*ast.ForStmt)(nil), (*ast.RangeStmt)(nil)}

// isRebuiltFor reports whether a loop or function around both the construction
// and the wait can repeat them for one monitor.
func (c *checker) isRebuiltFor(construction, wait cursor) bool {
	_, monitor := c.lockMethod(wait.Node().(*ast.CallExpr).Fun)
	return c.isRebuiltOn(monitor, construction, wait)
}

func (c *checker) isRebuiltOn(monitor place, construction, wait cursor) bool {
	for scope := range construction.Enclosing(repeaters...) {
		if !scope.Contains(wait) {
			continue
		}
		if c.isMadeIn(monitor, scope) || c.runsOnce(scope) {
			return false
		}
		if !c.runsWithParent(scope) {
			return true
		}
	}
	return false
}

// isHoisted reports whether a function builds the expression once, for a loop that waits.
func isHoisted(construction, wait cursor) bool {
	if scope, _ := innermost(construction, repeaters...); isLoop(scope.Node()) {
		return false
	}
	loop, ok := innermost(wait, (*ast.ForStmt)(nil), (*ast.RangeStmt)(nil))
	return ok && !loop.Contains(construction)
}

func isLoop(n ast.Node) bool { return is[*ast.ForStmt](n) || is[*ast.RangeStmt](n) }

// isOneOfMany reports whether the construction is repeated, wherever its results go.
func (c *checker) isOneOfMany(construction cursor, f fate) bool {
	scope, ok := innermost(construction, repeaters...)
	if !ok || c.runsOnce(scope) {
		return false
	}
	return f.returned && !f.stored || isLoop(scope.Node()) && f.stored
}

// isMadeIn reports whether the monitor's variable is declared in the body of
// scope, other than as a name for something that was there already.
func (c *checker) isMadeIn(monitor place, scope cursor) bool {
	for body := range scope.Children() {
		if !is[*ast.BlockStmt](body.Node()) || !declaredIn(monitor.root, body.Node()) {
			continue
		}
		declaration, _ := body.FindByPos(monitor.root.Pos(), monitor.root.Pos()+1)
		targets, values := assignment(declaration.Parent().Node())
		if i := slices.Index(targets, declaration.Node().(ast.Expr)); i >= 0 && len(values) == len(targets) {
			if aliased := c.placeOf(values[i]); aliased.known() {
				return c.isMadeIn(aliased, scope)
			}
		}
		return true
	}
	return false
}

// runsOnce recognizes main, init, tests and their helpers, and sync.Once bodies.
func (c *checker) runsOnce(scope cursor) bool {
	var signature *ast.FuncType
	switch n := scope.Node().(type) {
	case *ast.FuncDecl:
		name := n.Name.Name
		if n.Recv == nil && (name == "init" || name == "main" || c.inTestFile(n) && strings.HasPrefix(name, "Example")) {
			return true
		}
		signature = n.Type
	case *ast.FuncLit:
		if call, ok := scope.Parent().Node().(*ast.CallExpr); ok && strings.HasPrefix(c.calleeIn("sync", call), "Once") {
			return true
		}
		signature = n.Type
	default:
		return false
	}
	return slices.ContainsFunc(signature.Params.List, func(param *ast.Field) bool {
		return slices.Contains([]string{"T", "B", "F", "M", "TB"}, typeName(c.info.TypeOf(param.Type), "testing"))
	})
}

// runsWithParent recognizes a literal that is taken to run once for each time
// that it is evaluated: one that is called on the spot, or any in a test.
func (c *checker) runsWithParent(scope cursor) bool {
	if !is[*ast.FuncLit](scope.Node()) {
		return false
	}
	call, ok := scope.Parent().Node().(*ast.CallExpr)
	return c.inTestFile(scope.Node()) || ok && (call.Fun == scope.Node() || c.calleeIn("sync", call) == "WaitGroup.Go" || c.takesBody(call))
}

func (c *checker) takesBody(call *ast.CallExpr) bool {
	method, _ := c.lockMethod(call.Fun)
	return slices.Contains(methodsWithBody, method)
}

func (c *checker) inTestFile(n ast.Node) bool {
	return strings.HasSuffix(c.pass.Fset.File(n.Pos()).Name(), "_test.go")
}

func (c *checker) capturedLocals(construction cursor) []*types.Var {
	return slices.DeleteFunc(c.variablesIn(construction.Node()), isGlobal)
}

func (c *checker) capturesLocal(construction cursor) bool {
	return len(c.capturedLocals(construction)) > 0
}

func (c *checker) capturesOnlyReceiver(construction cursor) bool {
	return !slices.ContainsFunc(c.capturedLocals(construction), func(v *types.Var) bool { return v.Kind() != types.RecvVar })
}
