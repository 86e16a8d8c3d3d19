package migrate

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A formula is a boolean expression with its negations pushed down to the leaves.
// It evaluates the same operands in the same order. A nil formula is false.
type formula struct {
	op    token.Token // LAND or LOR, or else zero for a leaf
	parts []*formula

	expr    ast.Expr // may be a comparison that was made up for a switch
	negated bool
	scope   scope // of the function that it was taken from, if that is not the loop's own
}

var opposites = map[token.Token]token.Token{
	token.EQL: token.NEQ, token.NEQ: token.EQL,
	token.LSS: token.GEQ, token.GEQ: token.LSS,
	token.GTR: token.LEQ, token.LEQ: token.GTR,
	token.LAND: token.LOR, token.LOR: token.LAND,
}

// formulaOf returns the formula that holds when e has the wanted value.
func (s *source) formulaOf(e ast.Expr, want bool) *formula {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			return s.formulaOf(e.X, !want)
		}
	case *ast.BinaryExpr:
		if e.Op == token.LAND || e.Op == token.LOR {
			op := e.Op
			if !want {
				op = opposites[op]
			}
			return join(op, s.formulaOf(e.X, want), s.formulaOf(e.Y, want))
		}
		if value := s.info.Types[e.Y].Value; value != nil && value.Kind() == constant.Bool && types.Identical(s.info.TypeOf(e.X), types.Typ[types.Bool]) {
			return s.formulaOf(e.X, want == (constant.BoolVal(value) == (e.Op == token.EQL)))
		}
	}
	return &formula{expr: ast.Unparen(e), negated: !want}
}

func join(op token.Token, parts ...*formula) *formula {
	f := &formula{op: op}
	for _, part := range parts {
		switch {
		case part == nil && op == token.LAND:
			return nil
		case part == nil:
		case part.op == op:
			f.parts = append(f.parts, part.parts...)
		default:
			f.parts = append(f.parts, part)
		}
	}
	switch len(f.parts) {
	case 0:
		return nil
	case 1:
		return f.parts[0]
	}
	return f
}

func (f *formula) not() *formula {
	if f.op == 0 {
		return &formula{expr: f.expr, negated: !f.negated, scope: f.scope}
	}
	opposite := &formula{op: opposites[f.op]}
	for _, part := range f.parts {
		opposite.parts = append(opposite.parts, part.not())
	}
	return opposite
}

// split returns the operands of op, or else f alone.
func (f *formula) split(op token.Token) []*formula {
	switch {
	case f == nil:
		return nil
	case f.op == op:
		return f.parts
	}
	return []*formula{f}
}

func (f *formula) leaves() (list []*formula) {
	if f != nil && f.op == 0 {
		return []*formula{f}
	}
	for _, part := range f.split(f.operator()) {
		list = append(list, part.leaves()...)
	}
	return list
}

func (f *formula) operator() token.Token {
	if f == nil {
		return 0
	}
	return f.op
}

// comparison returns the leaf as x op y, unless it is something else or cannot be negated that way.
func (s *source) comparison(leaf *formula) (x ast.Expr, op token.Token, y ast.Expr, ok bool) {
	e, ok := leaf.expr.(*ast.BinaryExpr)
	// With a NaN, x < y and x >= y are both false.
	if !ok || e.Op != token.EQL && e.Op != token.NEQ && !hasInfo(s.info.TypeOf(e.X), types.IsInteger|types.IsString) {
		return nil, 0, nil, false
	}
	if leaf.negated {
		return e.X, opposites[e.Op], e.Y, true
	}
	return e.X, e.Op, e.Y, true
}

// print returns the source of f. If plain is set, it is the same for all the ways to ask whether a length is zero.
func (m *migration) print(f *formula, plain bool) string {
	if f.op != 0 {
		var parts []string
		for _, part := range f.parts {
			text := m.print(part, plain)
			if part.op != 0 {
				text = "(" + text + ")"
			}
			parts = append(parts, text)
		}
		return strings.Join(parts, " "+f.op.String()+" ")
	}
	x, op, y, ok := m.comparison(f)
	switch {
	case !ok && !f.negated:
		return m.text(f.expr)
	case !ok && is[*ast.BinaryExpr](f.expr):
		return "!(" + m.text(f.expr) + ")"
	case !ok:
		return "!" + m.text(f.expr)
	}
	if call, ok := x.(*ast.CallExpr); ok && m.calleeName(call) == "len" && m.text(y) == "0" {
		if op == token.LEQ && (plain || f.negated) {
			op = token.EQL
		} else if op == token.GTR && plain {
			op = token.NEQ
		}
	}
	operand := func(e ast.Expr) string { // A switch's tag or case needs no parentheses where it stood.
		if b, ok := e.(*ast.BinaryExpr); ok && b.Op.Precedence() <= op.Precedence() {
			return "(" + m.text(e) + ")"
		}
		return m.text(e)
	}
	return operand(x) + " " + op.String() + " " + operand(y)
}

// simplify drops what is known by the time that it is evaluated, as in a || !a && b.
// It adds what it learns to the map, which says of a formula's plain text whether it holds.
// If the result is nil, the boolean is the value of f.
func (m *migration) simplify(f *formula, known map[string]bool) (*formula, bool) {
	if f == nil {
		return nil, false
	}
	if value, ok := known[m.print(f, true)]; ok {
		return nil, value
	}
	if f.op == 0 {
		return f, false
	}
	decisive := f.op == token.LOR
	inner := make(map[string]bool)
	for text, value := range known {
		inner[text] = value
	}
	var parts []*formula
	for _, part := range f.parts {
		rest, value := m.simplify(part, inner)
		if rest == nil && value == decisive {
			return nil, decisive
		}
		if rest != nil {
			parts = append(parts, rest)
			m.learn(inner, rest, !decisive)
		}
	}
	if len(parts) == 0 {
		return nil, !decisive
	}
	return join(f.op, parts...), false
}

func (m *migration) learn(known map[string]bool, f *formula, value bool) {
	if !value {
		f = f.not()
	}
	for _, part := range append(slices.Clone(f.split(token.LAND)), f) {
		known[m.print(part, true)] = true
		known[m.print(part.not(), true)] = false
	}
}

// inline replaces each call of a function that only returns a test by that test.
func (s *source) inline(f *formula, in scope, depth int) *formula {
	if f == nil {
		return nil
	}
	if f.op != 0 {
		var parts []*formula
		for _, part := range f.parts {
			parts = append(parts, s.inline(part, in, depth))
		}
		return join(f.op, parts...)
	}
	if result, inner := s.resultOf(f.expr, in); result != nil && depth < maxDepth {
		return s.inline(s.formulaOf(result, !f.negated), inner, depth+1)
	}
	return &formula{expr: f.expr, negated: f.negated, scope: in}
}

// maxDepth bounds the searches that keep no record of where they have been.
const maxDepth = 8

// resultOf returns the expression that e calls for, if its function has no other statement.
func (s *source) resultOf(e ast.Expr, in scope) (ast.Expr, scope) {
	if call, ok := e.(*ast.CallExpr); ok {
		if callees, complete := s.valuesOf(call.Fun); complete && len(callees) == 1 && soleResult(callees[0]) != nil {
			return soleResult(callees[0]), s.enter(callees[0], call, in)
		}
	}
	return nil, nil
}

// maxTerms is the most terms, and the most facts, that a condition may have. Each is a bit of a set.
const maxTerms = 64

// terms multiplies f out into alternatives, each a list of leaves. It returns nil if there are too many.
func (f *formula) terms() [][]*formula {
	if f.op == 0 {
		return [][]*formula{{f}}
	}
	all := f.parts[0].terms()
	for _, part := range f.parts[1:] {
		more := part.terms()
		if all == nil || more == nil {
			return nil
		}
		if f.op == token.LOR {
			all = append(all, more...)
		} else {
			var product [][]*formula
			for _, a := range all {
				for _, b := range more {
					product = append(product, slices.Concat(a, b))
				}
			}
			all = product
		}
		if len(all) > maxTerms {
			return nil
		}
	}
	return all
}
