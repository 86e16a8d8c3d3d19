package check

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A direction is the way in which a value moves. Up is to true, to more, and
// away from nil; a count is taken not to be negative.
type direction int

const (
	down   direction = -1
	either direction = 0
	up     direction = 1
)

// A change is one write to a variable, a field or what they hold.
type change struct {
	target ast.Expr
	way    direction
}

// changesAt returns the changes that the node itself makes.
func (c *checker) changesAt(at cursor) (changes []change) {
	switch n := at.Node().(type) {
	case *ast.IncDecStmt:
		if n.Tok == token.INC {
			return []change{{n.X, up}}
		}
		return []change{{n.X, down}}
	case *ast.AssignStmt:
		for i, target := range n.Lhs {
			switch {
			case n.Tok == token.DEFINE:
			case len(n.Lhs) != len(n.Rhs):
				changes = append(changes, change{target, either})
			case c.isInsertion(target, n.Rhs[i]):
				changes = append(changes, change{target, up})
			default:
				changes = append(changes, change{target, c.directionOfStore(n.Tok, n.Rhs[i])})
			}
		}
	case *ast.CallExpr:
		switch operation := c.atomicOperation(n); {
		case c.builtin(n) == "delete" || c.builtin(n) == "clear":
			return []change{{n.Args[0], down}}
		case c.builtin(n) == "close", c.callsAny(mutators, n), operation != "" && !strings.HasPrefix(operation, "Load"):
			return []change{{c.operands(n)[0], either}}
		}
	}
	return changes
}

// isInsertion recognizes an object that is put in a map.
func (c *checker) isInsertion(target, value ast.Expr) bool {
	entry, ok := ast.Unparen(target).(*ast.IndexExpr)
	_, plain := c.info.TypeOf(value).Underlying().(*types.Basic)
	return ok && isMap(c.info.TypeOf(entry.X)) && !plain && !is[*ast.SliceExpr](value)
}

func (c *checker) directionOfStore(op token.Token, value ast.Expr) direction {
	known := c.info.Types[value].Value
	sign := either
	if known != nil && known.Kind() == constant.Int {
		sign = direction(constant.Sign(known))
	}
	call, isCall := value.(*ast.CallExpr)
	switch {
	case op == token.ADD_ASSIGN:
		return sign // A variable may be negative, as in WaitGroup.Add.
	case op == token.SUB_ASSIGN:
		return cmp.Or(-sign, down)
	case op != token.ASSIGN:
		return either
	case c.isZero(value), is[*ast.SliceExpr](value):
		return down
	case known != nil && known.Kind() == constant.Bool, isCall && c.builtin(call) == "append" && !is[*ast.SliceExpr](call.Args[0]):
		return up
	}
	return either
}

// isZero recognizes nil, and the constants false and 0 unless they have a name.
func (c *checker) isZero(e ast.Expr) bool {
	return c.info.Types[e].IsNil() || slices.Contains([]string{"0", "false"}, types.ExprString(e))
}

// needs has, for each variable or field of a condition, the way in which it
// must move to make that true.
type needs map[*types.Var]direction

// addNeeds notes what moves e in the given way.
func (c *checker) addNeeds(all needs, e ast.Expr, way direction, callers []*function) {
	e = c.definitionOfCopy(e)
	if element, ok := e.(*ast.IndexExpr); ok && !isMap(c.info.TypeOf(element.X)) {
		e, way = element.X, either
	}
	if v := c.placeOf(e).declaration(); v != nil {
		if old, seen := all[v]; seen && old != way {
			way = either
		}
		all[v] = way
		return
	}
	switch e := e.(type) {
	case *ast.UnaryExpr:
		if e.Op == token.NOT || e.Op == token.SUB {
			way = -way
		}
		c.addNeeds(all, e.X, way, callers)
	case *ast.BinaryExpr:
		x, y := c.directionsOfOperands(e)
		c.addNeeds(all, e.X, way*x, callers)
		c.addNeeds(all, e.Y, way*y, callers)
	case *ast.IndexExpr:
		c.addNeeds(all, e.X, either, callers)
	case *ast.CallExpr:
		f := c.functionOf(c.definitionOf(e.Fun))
		if f != nil {
			c.addNeedsOfResult(all, f, way, callers)
			return
		}
		if c.builtin(e) != "len" && !c.info.Types[e.Fun].IsType() {
			way = either
		}
		for _, operand := range c.operands(e) {
			c.addNeeds(all, operand, way, callers)
		}
	}
}

// definitionOfCopy returns what a local was set from, if that is all it ever holds.
func (c *checker) definitionOfCopy(e ast.Expr) ast.Expr {
	if v := c.variable(ast.Unparen(e)); v != nil && !isGlobal(v) && hasInfo(v.Type(), types.IsOrdered|types.IsBoolean) {
		if value := c.definitionOf(e); c.info.Types[value].Value == nil {
			return value
		}
	}
	return ast.Unparen(e)
}

func (c *checker) directionsOfOperands(e *ast.BinaryExpr) (x, y direction) {
	switch {
	case isLogical(e), e.Op == token.ADD:
		return up, up
	case e.Op == token.GTR, e.Op == token.GEQ, e.Op == token.SUB, e.Op == token.NEQ && c.isZero(e.Y):
		return up, down
	case e.Op == token.LSS, e.Op == token.LEQ, e.Op == token.EQL && c.isZero(e.Y):
		return down, up
	}
	return either, either
}

func (c *checker) addNeedsOfResult(all needs, f *function, way direction, callers []*function) {
	if slices.Contains(callers, f) || len(callers) > maxCallDepth {
		return
	}
	callers = append(callers, f)
	if result := soleResult(f); result != nil {
		c.addNeeds(all, result, way, callers)
		return
	}
	ast.Inspect(f.body, func(n ast.Node) bool {
		if is[*ast.SelectorExpr](n) || is[*ast.CallExpr](n) {
			c.addNeeds(all, n.(ast.Expr), either, callers)
			return false
		}
		return true
	})
}
