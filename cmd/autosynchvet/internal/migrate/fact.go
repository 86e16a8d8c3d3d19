package migrate

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
)

// A fact is a leaf of a formula in a form that is the same in every function:
// fields stand for themselves, whatever variable they are reached from.
type fact struct {
	x, y     string
	outcomes outcomes
	value    constant.Value // of y, if it is constant
}

// outcomes is the set of the results of comparing x with y under which a fact holds.
type outcomes uint8

const (
	less outcomes = 1 << iota
	equal
	greater
)

var outcomesOf = map[token.Token]outcomes{
	token.LSS: less, token.LEQ: less | equal, token.EQL: equal,
	token.GTR: greater, token.GEQ: greater | equal, token.NEQ: less | greater,
}

func (o outcomes) mirrored() outcomes { return o&equal | o&less<<2 | o&greater>>2 }

func (f fact) not() fact {
	f.outcomes ^= less | equal | greater
	return f
}

// nilValue stands for nil among the constants.
var nilValue = constant.MakeBool(false)

func (s *source) constantOf(e ast.Expr) constant.Value {
	if s.isNil(e) {
		return nilValue
	}
	return s.info.Types[e].Value
}

// factOf also calls visit with each path that the leaf reads.
func (s *source) factOf(leaf *formula, visit func(path)) fact {
	x, op, y, ok := s.comparison(leaf)
	if !ok {
		f := fact{x: s.canonical(leaf.expr, leaf.scope, visit, 0), y: "false", outcomes: less | greater, value: constant.MakeBool(false)}
		if leaf.negated {
			return f.not()
		}
		return f
	}
	f := fact{s.canonical(x, leaf.scope, visit, 0), s.canonical(y, leaf.scope, visit, 0), outcomesOf[op], s.constantOf(y)}
	if f.value == nil && (s.constantOf(x) != nil || f.x > f.y) {
		return fact{f.y, f.x, f.outcomes.mirrored(), s.constantOf(x)}
	}
	return f
}

func (s *source) canonical(e ast.Expr, in scope, visit func(path), depth int) string {
	if value := s.constantOf(e); value != nil {
		return value.ExactString()
	}
	if result, inner := s.resultOf(ast.Unparen(e), in); result != nil && depth < maxDepth {
		return s.canonical(result, inner, visit, depth+1)
	}
	each := func(list ...ast.Expr) (text string) {
		for _, e := range list {
			text += "," + s.canonical(e, in, visit, depth)
		}
		return "(" + text + ")"
	}
	ofPath := func(p path) (text string) {
		// A local copy of a slice or a pointer may be out of date by now.
		if _, isParam := in[p.root]; isParam || len(p.fields) > 0 {
			p = s.resolve(p, in)
		}
		switch {
		case p.root == nil && depth < maxDepth && p.base != e:
			text = s.canonical(p.base, in, visit, depth+1)
		case p.root == nil:
			text = fmt.Sprintf("%p", p.base)
		default:
			visit(p)
			if isGlobal(p.root) || len(p.fields) == 0 {
				text = fmt.Sprintf("%p", p.root)
			}
		}
		for _, field := range p.fields {
			text += fmt.Sprintf(".%p", field)
		}
		return text
	}
	switch e := e.(type) {
	case *ast.ParenExpr:
		return s.canonical(e.X, in, visit, depth)
	case *ast.BinaryExpr:
		return e.Op.String() + each(e.X, e.Y)
	case *ast.IndexExpr:
		return "[]" + each(e.X, e.Index)
	case *ast.CallExpr:
		if method := s.methodOf(e); method != nil {
			return ofPath(s.receiver(method)) + "." + method.Sel.Name + each(e.Args...)
		}
		if s.calleeName(e) != "" || s.info.Types[e.Fun].IsType() {
			return types.ExprString(e.Fun) + each(e.Args...)
		}
	}
	return ofPath(s.pathOf(e))
}

// holdsFor reports whether the fact is true when x has the value, if that can be told.
func (f fact) holdsFor(x constant.Value) (holds, known bool) {
	if f.value == nil || x == nil || x.Kind() != f.value.Kind() || x.Kind() == constant.Complex {
		return false, false
	}
	result := greater
	if constant.Compare(x, token.EQL, f.value) {
		result = equal
	} else if x.Kind() != constant.Bool && constant.Compare(x, token.LSS, f.value) {
		result = less
	}
	return f.outcomes&result != 0, true
}

func (f fact) isInteger() bool { return f.value != nil && f.value.Kind() == constant.Int }

// isSome reports whether the fact is false when x is zero, and true of a large x.
func (f fact) isSome() bool {
	atZero, known := f.holdsFor(constant.MakeInt64(0))
	return known && !atZero && f.outcomes&greater != 0
}

// isNone reports whether the fact is false of every x above zero.
func (f fact) isNone() bool {
	atOne, known := f.holdsFor(constant.MakeInt64(1))
	return known && !atOne && f.outcomes&greater == 0 && constant.Compare(f.value, token.LEQ, constant.MakeInt64(1))
}

func plus(x constant.Value, n int64) constant.Value {
	return constant.BinaryOp(x, token.ADD, constant.MakeInt64(n))
}

// implies reports whether g holds whenever f does. A number that is compared with
// constants that are not negative is taken for a count, and never to be negative.
//
// If justTurned is set, f has been made true by a step of one. Then n > 0 implies n == 1.
func (f fact) implies(g fact, justTurned bool) bool {
	if f.x != g.x {
		return false
	}
	if f.isInteger() && g.isInteger() {
		isCount := constant.Sign(f.value) >= 0 && constant.Sign(g.value) >= 0
		fHolds := func(x constant.Value) bool { holds, _ := f.holdsFor(x); return holds }
		// The two can differ only next to one of the constants.
		samples := []constant.Value{plus(f.value, -1), f.value, plus(f.value, 1), plus(g.value, -1), g.value, plus(g.value, 1)}
		samples = slices.DeleteFunc(samples, func(x constant.Value) bool {
			return !fHolds(x) || isCount && constant.Sign(x) < 0 || justTurned && fHolds(plus(x, -1)) && fHolds(plus(x, 1))
		})
		return len(samples) > 0 && !slices.ContainsFunc(samples, func(x constant.Value) bool { holds, _ := g.holdsFor(x); return !holds })
	}
	if holds, known := g.holdsFor(f.value); known && f.outcomes == equal {
		return holds
	}
	if justTurned && f.outcomes&equal != 0 {
		f.outcomes = equal
	}
	return f.y == g.y && f.outcomes&^g.outcomes == 0
}
