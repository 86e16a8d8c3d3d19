package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// taggedForm says how to write a Func's function with tags. It returns "" unless
// that would remove every use of a local.
func (c *checker) taggedForm(fun ast.Expr) string {
	literal, ok := ast.Unparen(fun).(*ast.FuncLit)
	if !ok {
		return ""
	}
	f := c.literals[literal]
	t := tagger{checker: c, state: f.signature.Params().At(0)}
	if result := soleResult(f); result == nil || !t.formula(result) || len(t.needed) == 0 {
		return ""
	}
	slices.Sort(t.needed)
	return "declare the state's side once with " + strings.Join(slices.Compact(t.needed), " and ") + ", and pass the local as the key"
}

type tagger struct {
	*checker
	state  *types.Var
	needed []string // constructors
}

// formula reports whether e can be written without capturing a local.
func (t *tagger) formula(e ast.Expr) bool {
	if t.isShared(e) {
		return true
	}
	if t.isTableEntry(e) {
		return t.need("EqTable")
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		return e.Op == token.NOT && t.formula(e.X)
	case *ast.BinaryExpr:
		switch e.Op {
		case token.LAND, token.LOR:
			return t.formula(e.X) && t.formula(e.Y)
		case token.EQL, token.NEQ:
			return t.comparison(e, "Eq")
		default:
			return t.comparison(e, "Threshold")
		}
	}
	return false
}

func (t *tagger) comparison(e *ast.BinaryExpr, constructor string) bool {
	if t.isTableEntry(e.X) && t.isKey(e.Y) || t.isTableEntry(e.Y) && t.isKey(e.X) {
		return t.need(constructor + "Table")
	}
	return t.mentions(e, t.state) && t.separates(e.X) && t.separates(e.Y) && t.need(constructor)
}

func (t *tagger) need(constructor string) bool {
	t.needed = append(t.needed, constructor)
	return true
}

// separates reports whether e is a sum of shared terms and keys.
func (t *tagger) separates(e ast.Expr) bool {
	if t.isShared(e) || t.isKey(e) {
		return true
	}
	sum, ok := ast.Unparen(e).(*ast.BinaryExpr)
	return ok && (sum.Op == token.ADD || sum.Op == token.SUB) && hasInfo(t.info.TypeOf(sum), types.IsInteger) &&
		t.separates(sum.X) && t.separates(sum.Y)
}

// isShared reports whether e is the same for all waiters.
func (t *tagger) isShared(e ast.Expr) bool {
	return !slices.ContainsFunc(t.variablesIn(e), func(v *types.Var) bool { return v != t.state && !isGlobal(v) })
}

// isKey reports whether e can be computed before the wait.
func (t *tagger) isKey(e ast.Expr) bool {
	for n := range ast.Preorder(e) {
		if call, ok := n.(*ast.CallExpr); ok && t.builtin(call) == "" && !t.info.Types[call.Fun].IsType() {
			return false
		}
	}
	return !t.mentions(e, t.state)
}

// isTableEntry recognizes s.table.Get(key).
func (t *tagger) isTableEntry(e ast.Expr) bool {
	call, ok := ast.Unparen(e).(*ast.CallExpr)
	return ok && t.calleeIn(libraryPath, call) == "Table.Get" && t.isShared(call.Fun) && t.isKey(call.Args[0])
}
