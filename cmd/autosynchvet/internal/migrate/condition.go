package migrate

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// writeCondition sets w.condition to the body of the function that Await is given, a statement a line.
func (w *wait) writeCondition() {
	steps := w.round.steps()
	if w.canKeepOrder() {
		steps = slices.Concat(w.round.before, w.round.after)
	}
	c := conditionWriter{wait: w, steps: steps, declared: make(map[string]*types.Var), known: make(map[string]bool)}
	for i, s := range steps {
		c.write(i, s)
	}
	if c.pending == nil {
		w.doubtf("the loop's tests cancel each other out")
	}
	if !w.moves() {
		return
	}
	w.condition = slices.Concat(c.lines, []string{"return " + w.print(c.pending, false)})
}

// canKeepOrder reports whether the tests after the Wait may be evaluated last, as they
// are written. They ran first after a wake-up, and may have kept the others from panicking.
func (w *wait) canKeepOrder() bool {
	if slices.ContainsFunc(w.round.steps(), func(s step) bool { return s.assign != nil }) {
		return false
	}
	return !slices.ContainsFunc(w.inline(exitOf(w.round.before), nil, 0).leaves(), func(leaf *formula) bool {
		for n := range ast.Preorder(leaf.expr) {
			switch n := n.(type) {
			case *ast.IndexExpr, *ast.SliceExpr, *ast.StarExpr, *ast.TypeAssertExpr:
				return true
			case *ast.BinaryExpr:
				if n.Op == token.QUO || n.Op == token.REM {
					return true
				}
			case *ast.CallExpr:
				if name := w.calleeName(n); name != "len" && name != "cap" {
					return true
				}
			case *ast.SelectorExpr:
				if is[*ast.SelectorExpr](n.X) && isPointer(w.info.TypeOf(n.X)) {
					return true
				}
			}
		}
		return false
	})
}

type conditionWriter struct {
	*wait
	steps []step

	lines    []string
	pending  *formula              // the tests that are not yet in lines
	declared map[string]*types.Var // by the lines so far, for the variable of the loop that each stands for
	known    map[string]bool       // for simplify
}

func (c *conditionWriter) write(i int, s step) {
	isLast := exitOf(c.steps[i+1:]) == nil
	if !c.isNeeded(i) {
		c.test(s.exit, c.declared)
		return
	}
	if c.pending != nil {
		c.lines = append(c.lines, "if "+c.print(c.pending, false)+" {", "return true", "}")
		c.pending = nil
	}
	clear(c.known) // A name may now stand for another value.

	var values []string
	for _, value := range s.assign.Rhs {
		c.checkNames(value, c.declared)
		values = append(values, c.text(value))
	}
	var targets []string
	operator, isRedeclared := " = ", false
	inner := maps.Clone(c.declared)
	for _, target := range s.assign.Lhs {
		v := c.named(target)
		if !c.isUsed(v, i) {
			targets = append(targets, "_")
			continue
		}
		old := c.declared[v.Name()]
		isRedeclared = isRedeclared || old != nil && old != v
		if old != v {
			operator = " := "
		}
		targets = append(targets, v.Name())
		inner[v.Name()] = v
	}
	assign := strings.Join(targets, ", ") + operator + strings.Join(values, ", ")

	c.test(s.exit, inner)
	switch staysInside := s.isScoped && s.assign.Tok == token.DEFINE; {
	case staysInside && c.pending != nil && (!isLast || isRedeclared):
		c.lines = append(c.lines, "if "+assign+"; "+c.print(c.pending, false)+" {", "return true", "}")
		c.pending = nil
		clear(c.known)
	case isRedeclared:
		c.doubtf("%s declares a name again that the loop has in use", c.where(s.assign))
	default:
		c.lines, c.declared = append(c.lines, assign), inner
	}
}

func (c *conditionWriter) test(exit *formula, declared map[string]*types.Var) {
	for _, leaf := range exit.leaves() {
		c.checkNames(leaf.expr, declared)
	}
	rest, always := c.simplify(exit, c.known)
	if always {
		c.doubtf("the loop's tests cancel each other out")
	}
	if rest != nil {
		c.pending = join(token.LOR, c.pending, rest)
		c.learn(c.known, rest, false)
	}
}

// checkNames doubts an expression whose names would mean something else in the condition.
func (c *conditionWriter) checkNames(e ast.Expr, declared map[string]*types.Var) {
	for n := range ast.Preorder(e) {
		id, ok := n.(*ast.Ident)
		obj := c.info.Uses[id]
		if !ok || obj == nil || obj.Parent() == nil || holds(e, obj.Pos()) || obj.Pkg() != nil && obj.Pkg() != c.pkg {
			continue
		}
		if v := declared[id.Name]; v != nil && v != obj || v == nil && !c.means(obj, c.round.wait.Pos()) {
			c.doubtf("%s at %s is hidden by another %[1]s at the Wait", id.Name, c.where(id))
		}
	}
}

// isNeeded reports whether the condition uses any of what step i assigns.
func (c *conditionWriter) isNeeded(i int) bool {
	assign := c.steps[i].assign
	return assign != nil && slices.ContainsFunc(assign.Lhs, func(e ast.Expr) bool { return c.isUsed(c.named(e), i) })
}

// isUsed reports whether the condition uses the value that step i gives to v.
func (c *conditionWriter) isUsed(v *types.Var, i int) bool {
	mentions := func(e ast.Expr) bool { return slices.Contains(c.variablesIn(e), v) }
	for j, s := range c.steps[i:] {
		if j > 0 && s.assign != nil {
			if slices.ContainsFunc(s.assign.Rhs, mentions) && c.isNeeded(i+j) {
				return true
			}
			if slices.ContainsFunc(s.assign.Lhs, func(e ast.Expr) bool { return c.named(e) == v }) {
				return false
			}
		}
		if slices.ContainsFunc(s.exit.leaves(), func(leaf *formula) bool { return mentions(leaf.expr) }) {
			return true
		}
	}
	return false
}

// await returns the call that replaces the Wait.
func (w *wait) await() string {
	method := "Await"
	if w.cond.route.readLock {
		method = "RAwait"
	}
	open := w.mutexAt(w.cond, w.path, w.sel.Pos()) + "." + method + "(func() bool {"
	const longLine = 96 // gofmt breaks up a longer literal anyway
	if line := open + " " + w.condition[0] + " })"; len(w.condition) == 1 && len(line) <= longLine && !strings.Contains(line, "\n") {
		return line
	}
	return open + "\n" + strings.Join(w.condition, "\n") + "\n})"
}
