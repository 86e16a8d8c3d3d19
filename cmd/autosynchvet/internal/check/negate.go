package check

import (
	"go/ast"
	"go/format"
	"go/token"
	"go/types"
	"strings"
)

// A phrase is the source of an expression.
type phrase struct {
	text       string
	precedence int // of its outermost operator
}

func join(x phrase, op token.Token, y phrase) phrase {
	return phrase{x.operandOf(op.Precedence()) + " " + op.String() + " " + y.operandOf(op.Precedence()), op.Precedence()}
}

func (p phrase) operandOf(precedence int) string {
	if p.precedence < precedence {
		return "(" + p.text + ")"
	}
	return p.text
}

// source prints n whole, where types.ExprString would shorten literals.
func (c *checker) source(n ast.Node) string {
	var text strings.Builder
	_ = format.Node(&text, token.NewFileSet(), n) // It fails only on other kinds of node.
	return text.String()
}

func (c *checker) phraseOf(e ast.Expr) phrase {
	e = ast.Unparen(e)
	if b, ok := e.(*ast.BinaryExpr); ok {
		return phrase{c.source(e), b.Op.Precedence()}
	}
	return phrase{c.source(e), token.UnaryPrec}
}

var opposites = map[token.Token]token.Token{
	token.EQL: token.NEQ, token.NEQ: token.EQL,
	token.LSS: token.GEQ, token.GEQ: token.LSS,
	token.GTR: token.LEQ, token.LEQ: token.GTR,
	token.LAND: token.LOR, token.LOR: token.LAND,
}

// negation returns !e, exactly: it assumes nothing of the values, and evaluates
// the same operands in the same order.
func (c *checker) negation(e ast.Expr) phrase {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			return c.phraseOf(e.X)
		}
	case *ast.BinaryExpr:
		if isLogical(e) {
			return join(c.negation(e.X), opposites[e.Op], c.negation(e.Y))
		}
		// With a NaN, x < y and x >= y are both false.
		if e.Op == token.EQL || e.Op == token.NEQ || hasInfo(c.info.TypeOf(e.X), types.IsInteger|types.IsString) {
			return c.phraseOf(&ast.BinaryExpr{X: e.X, Op: opposites[e.Op], Y: e.Y})
		}
	}
	return phrase{"!" + c.phraseOf(e).operandOf(token.UnaryPrec), token.UnaryPrec}
}
