package check

import (
	"go/ast"
	"go/format"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A clause is a declaration, or a way to avoid the next Wait, or both.
type clause struct {
	init    *ast.AssignStmt
	tests   []test   // all of which hold
	receive ast.Expr // which is ready
}

// A test is an expression, and the value that avoids the Wait.
type test struct {
	ast.Expr
	want bool
}

// conditions returns the tests and the receives.
func (l *waitLoop) conditions() (tests []test) {
	for _, c := range l.clauses {
		tests = append(tests, c.tests...)
		if c.receive != nil {
			tests = append(tests, test{c.receive, true})
		}
	}
	return tests
}

// expressions returns what the clause evaluates after its declaration.
func (c clause) expressions() (list []ast.Expr) {
	for _, t := range c.tests {
		if b, ok := t.Expr.(*ast.BinaryExpr); ok { // It may be made up, from a switch.
			list = append(list, b.X, b.Y)
		} else {
			list = append(list, t.Expr)
		}
	}
	if c.receive != nil {
		list = append(list, c.receive)
	}
	return list
}

// parts returns all that the condition evaluates.
func (l *waitLoop) parts() (parts []cursor) {
	for i, c := range l.clauses {
		list := c.expressions()
		if c.init != nil && l.isNeeded(i) {
			list = slices.Concat(c.init.Rhs, list)
		}
		for _, e := range list {
			parts = append(parts, l.cursorOf(e))
		}
	}
	return parts
}

// isNeeded reports whether the condition uses any of what clause i declares.
func (l *waitLoop) isNeeded(i int) bool {
	return slices.ContainsFunc(l.clauses[i].init.Lhs, func(e ast.Expr) bool { return l.isUsed(l.variable(e), i) })
}

// isUsed reports whether the condition uses v after the declaration of clause i.
func (l *waitLoop) isUsed(v *types.Var, i int) bool {
	mentions := func(e ast.Expr) bool { return v != nil && l.mentions(e, v) }
	for j := i; j < len(l.clauses); j++ {
		c := l.clauses[j]
		if slices.ContainsFunc(c.expressions(), mentions) || j > i && c.init != nil && slices.ContainsFunc(c.init.Rhs, mentions) && l.isNeeded(j) {
			return true
		}
	}
	return false
}

// declarationAt returns the source of clause i's declaration, or "" if it is not needed.
func (l *waitLoop) declarationAt(i int) string {
	if l.clauses[i].init == nil || !l.isNeeded(i) {
		return ""
	}
	s := *l.clauses[i].init
	s.Lhs = slices.Clone(s.Lhs)
	for j, name := range s.Lhs {
		if !l.isUsed(l.variable(name), i) {
			s.Lhs[j] = ast.NewIdent("_")
		}
	}
	return l.source(&s)
}

func (l *waitLoop) conjunction(tests []test) (all phrase) {
	for i, t := range tests {
		p := l.phraseOf(t.Expr)
		if !t.want {
			p = l.negation(t.Expr)
		}
		if i > 0 {
			p = join(all, token.LAND, p)
		}
		all = p
	}
	return all
}

// function returns the source of the condition.
func (l *waitLoop) function() string {
	var body, tests, cases []string // tests and cases are not yet in body
	flush := func() {
		if tests != nil {
			body = append(body, "if "+strings.Join(tests, " || ")+" {\nreturn true\n}")
		}
		if cases != nil {
			body = append(body, "select {\n"+strings.Join(cases, "")+"default:\n}")
		}
		tests, cases = nil, nil
	}
	for i, c := range l.clauses {
		init, test := l.declarationAt(i), l.conjunction(c.tests).text
		if init != "" || test != "" && cases != nil || c.receive != nil && tests != nil {
			flush()
		}
		switch {
		case c.receive != nil:
			cases = append(cases, "case "+l.source(c.receive)+":\nreturn true\n")
		case init != "" && test != "":
			body = append(body, "if "+init+"; "+test+" {\nreturn true\n}")
		case init != "":
			body = append(body, init)
		case test != "":
			tests = append(tests, test)
		}
	}
	result := strings.Join(tests, " || ")
	if tests == nil {
		flush()
		result = "false"
	}
	if body == nil {
		return "func() bool { return " + result + " }"
	}
	text := "_ = func() bool {\n" + strings.Join(body, "\n") + "\nreturn " + result + "\n}"
	if indented, err := format.Source([]byte(text)); err == nil {
		text = string(indented)
	}
	return strings.TrimPrefix(text, "_ = ")
}
