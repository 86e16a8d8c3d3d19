package check

import (
	"go/ast"
	"go/types"
	"slices"
)

// A summary says what a call does to monitors.
type summary struct {
	enters []place // and so must not be called inside
	keeps  []place // is still inside on return, unless it fails
	leaves []place // expects to be called inside
	unsure []place // may be inside or outside on return
}

func contains(places []place, p place) bool { return slices.ContainsFunc(places, p.is) }

// effect returns what the call does, in the caller's terms.
func (c *checker) effect(call *ast.CallExpr) (s summary) {
	method, monitor := c.monitorMethod(call.Fun)
	switch m := []place{monitor}; method {
	case "":
	case "WaitUntil":
		return s
	case "Exit":
		return summary{leaves: m}
	case "Enter", "EnterWhen":
		return summary{enters: m, keeps: m}
	default:
		return summary{enters: m}
	}

	f := c.functionOf(call.Fun)
	if f == nil {
		for _, arg := range call.Args {
			if typeName(c.info.TypeOf(arg), libraryPath) == "Monitor" {
				s.unsure = append(s.unsure, c.placeOf(arg))
			}
		}
		return s
	}
	translate := func(places []place) (out []place) {
		for _, p := range places {
			out = append(out, c.inCaller(p, f, call))
		}
		return out
	}
	own := c.summarize(f)
	return summary{translate(own.enters), translate(own.keeps), translate(own.leaves), translate(own.unsure)}
}

// effectOfValue is effect for a function that is mentioned but not called.
func (c *checker) effectOfValue(fun ast.Expr) summary { return c.effect(&ast.CallExpr{Fun: fun}) }

// summarize goes by the order of the calls in the source.
func (c *checker) summarize(f *function) *summary {
	if f.summary != nil {
		return f.summary
	}
	f.summary = new(summary)
	var s summary
	var entered []place
	f.own(func(at cursor) {
		call, ok := at.Node().(*ast.CallExpr)
		if !ok {
			return
		}
		effect, certain := c.effect(call), c.isUnconditional(at, f)
		for _, m := range effect.enters {
			if certain && !contains(s.leaves, m) && !contains(s.unsure, m) && !contains(s.enters, m) {
				s.enters = append(s.enters, m)
			}
		}
		for _, m := range effect.keeps {
			switch {
			case contains(s.leaves, m):
				s.unsure = append(s.unsure, m)
			case !contains(entered, m) && c.handsToCaller(c.newEntry(at, m, f)):
				s.keeps = append(s.keeps, m)
			}
			entered = append(entered, m)
		}
		for _, m := range effect.leaves {
			if !contains(entered, m) && !contains(s.leaves, m) {
				s.leaves = append(s.leaves, m)
				if !certain {
					s.unsure = append(s.unsure, m)
				}
			}
		}
		s.unsure = append(s.unsure, effect.unsure...)
	})
	// Callers can do nothing with unknown places, which would pile up.
	for _, places := range []*[]place{&s.enters, &s.keeps, &s.unsure} {
		*places = slices.DeleteFunc(*places, func(p place) bool { return !p.known() })
	}
	*f.summary = s
	return f.summary
}

// isUnconditional reports whether f makes the call outside any branch or loop.
// An early return does not count against it, unless a flag decides that return:
// the flag may say that the caller is inside.
func (c *checker) isUnconditional(call cursor, f *function) bool {
	if is[*ast.GoStmt](startedBy(call)) {
		return false
	}
	at := call
	for ; at.Parent().Node() != f.body; at = at.Parent() {
		switch n := at.Parent().Node().(type) {
		case *ast.BlockStmt, *ast.ForStmt:
			return false
		case *ast.IfStmt:
			if n.Else == at.Node() {
				return false
			}
		case *ast.BinaryExpr:
			if isLogical(n) && n.Y == at.Node() {
				return false
			}
		}
	}
	for earlier, ok := at.PrevSibling(); ok; earlier, ok = earlier.PrevSibling() {
		if c.returnsOnFlag(earlier) {
			return false
		}
	}
	return true
}

func (c *checker) returnsOnFlag(statement cursor) (found bool) {
	for ret := range statement.Preorder((*ast.ReturnStmt)(nil)) {
		for guard := range ret.Enclosing((*ast.IfStmt)(nil)) {
			for n := range ast.Preorder(guard.Node().(*ast.IfStmt).Cond) {
				if id, ok := n.(*ast.Ident); ok {
					v, ok := c.info.Uses[id].(*types.Var)
					found = found || ok && isFlag(v) && !declaredIn(v, statement.Node())
				}
			}
		}
	}
	return found
}

func isFlag(v *types.Var) bool { return hasInfo(v.Type(), types.IsBoolean) }

func hasInfo(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}
