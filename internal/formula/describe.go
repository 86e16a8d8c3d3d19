package formula

import (
	"reflect"
	"strconv"
	"strings"

	"github.com/autosynch/monitors/internal/values"
)

// A label is how an expression is shown. One of the first three fields is set.
type label struct {
	name    string
	code    uintptr // the user's function
	formula Formula // what an untagged predicate stands for

	words func(State, Literal) string // for a waiter on it; may be nil
}

func labelOf[S, T any](f func(*S) T) label {
	return label{code: reflect.ValueOf(f).Pointer()}
}

// Describe returns e's name, or else where its function is defined.
func (e *Expr) Describe() string {
	name := e.label.name
	if e.label.code != 0 {
		name = values.FuncName(e.label.code)
	}
	if e.Entry != nil {
		name += "[" + e.Entry.Key.String() + "]"
	}
	if e.Timed {
		return "since(" + name + ")"
	}
	return name
}

// Describe returns p as Go source. It calls visit, if not nil, for each
// expression, from left to right.
func (p Formula) Describe(visit func(*Expr)) string {
	d := describer{visit: visit}
	d.formula(p)
	return d.String()
}

// Words describes a waiter on p, if the expression that p begins with does that.
func (p Formula) Words(s State) (text string, ok bool) {
	l := p.Left()
	for l.Expr == nil {
		l = l.Boxed.group.Left()
	}
	if l.Expr.label.words == nil {
		return "", false
	}
	return values.OrPanic(func() string { return l.Expr.label.words(s, l) }), true
}

// wordedBy returns l with words from f. unbox returns a key that has no ordinal.
func wordedBy[S, K any](l label, f func(*S, K) string, unbox func(BoxedKey) K) label {
	if f == nil {
		panic("autosynch: Described of a nil function")
	}
	l.words = func(s State, l Literal) string {
		if l.Boxed != nil {
			return f(s.(*S), unbox(l.Boxed.Key))
		}
		return f(s.(*S), fromBits[K](l.Expr.encoding.bits(l.Key)))
	}
	return l
}

type describer struct {
	strings.Builder
	visit func(*Expr)
}

func (d *describer) formula(p Formula) {
	and := p.second != nil && p.IsConjunction()
	d.literal(p.Left(), and)
	switch {
	case p.second == nil:
		return
	case and:
		d.WriteString(" && ")
	default:
		d.WriteString(" || ")
	}
	d.literal(p.Right(), and)
}

func (d *describer) literal(l Literal, inConjunction bool) {
	var group Formula
	switch e := l.Expr; {
	case e == nil:
		group = l.Boxed.group
	case e.label.formula.first != nil:
		group = e.label.formula
	default:
		if d.visit != nil {
			d.visit(e)
		}
		d.WriteString(l.describeComparison())
		return
	}
	if l.isNegated() {
		d.WriteString("!")
	}
	if l.isNegated() || inConjunction && group.second != nil && !group.IsConjunction() {
		d.WriteString("(")
		defer d.WriteString(")")
	}
	d.formula(group)
}

var operatorSymbols = [...]string{">=", ">", "<=", "<"}

func (l Literal) describeComparison() string {
	e := l.Expr
	var key string
	switch {
	case e.Tag == NoneTag && l.isNegated():
		return "!" + e.Describe()
	case e.Tag == NoneTag:
		return e.Describe()
	case e.Timed:
		key = durationOf(l.Key).String()
	case l.Boxed != nil:
		key = l.Boxed.Key.String()
	default:
		key = e.typed.formatOrdinal(l.Key)
	}
	switch l.Accepts {
	case Equal:
		return e.Describe() + " == " + key
	case NotEqual:
		return e.Describe() + " != " + key
	}
	text := e.Describe() + " " + operatorSymbols[l.variant/variantsPerOperator] + " " + key
	if l.isNegated() {
		return "!(" + text + ")"
	}
	return text
}

// FormatCurrent returns the value of e, or its panic.
func (e *Expr) FormatCurrent(s State) string {
	return values.OrPanic(func() string {
		if e.typed != nil {
			return e.typed.formatCurrent(s)
		}
		switch ordinal, never := e.Read(s, new(Tally)); {
		case !e.Timed:
			return strconv.FormatBool(ordinal == boolOrdinal(true))
		case never:
			return "not set"
		default:
			return durationOf(ordinal).String()
		}
	})
}
