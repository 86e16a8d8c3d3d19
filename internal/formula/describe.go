package formula

import (
	"fmt"
	"path"
	"reflect"
	"runtime"
	"strconv"
)

// A label is how an expression is shown. One field is set.
type label struct {
	name    string
	code    uintptr // the user's function
	formula Formula // what an untagged predicate stands for
}

func labelOf[S, T any](f func(*S) T) label {
	return label{code: reflect.ValueOf(f).Pointer()}
}

// Describe returns e's name, or else where its function is defined.
func (e *Expr) Describe() string {
	name := e.label.name
	if fn := runtime.FuncForPC(e.label.code); fn != nil {
		file, line := fn.FileLine(e.label.code)
		name = fmt.Sprintf("func@%s:%d", path.Base(file), line)
	}
	if e.Entry != nil {
		return name + "[" + e.Entry.Key.String() + "]"
	}
	return name
}

// Describe returns p as Go source. It calls visit, if not nil, for each
// expression, from left to right.
func (p Formula) Describe(visit func(*Expr)) string {
	if p.second == nil {
		return p.Left().describe(false, visit)
	}
	And := p.IsConjunction()
	operator := " || "
	if And {
		operator = " && "
	}
	return p.Left().describe(And, visit) + operator + p.Right().describe(And, visit)
}

var operatorSymbols = [...]string{">=", ">", "<=", "<"}

func (l Literal) describe(inConjunction bool, visit func(*Expr)) string {
	e := l.Expr
	switch {
	case e == nil:
		return l.describeGroup(l.Boxed.group, inConjunction, visit)
	case e.label.formula.first != nil:
		return l.describeGroup(e.label.formula, inConjunction, visit)
	case visit != nil:
		visit(e)
	}
	if e.Tag == NoneTag {
		if l.isNegated() {
			return "!" + e.Describe()
		}
		return e.Describe()
	}
	var key string
	if l.Boxed != nil {
		key = l.Boxed.Key.String()
	} else {
		key = e.typed.formatOrdinal(l.Key)
	}
	switch l.Accepts {
	case Equal:
		return e.Describe() + " == " + key
	case NotEqual:
		return e.Describe() + " != " + key
	default:
		text := e.Describe() + " " + operatorSymbols[l.variant/variantsPerOperator] + " " + key
		if l.isNegated() {
			return "!(" + text + ")"
		}
		return text
	}
}

func (l Literal) describeGroup(p Formula, inConjunction bool, visit func(*Expr)) string {
	text := p.Describe(visit)
	switch {
	case l.isNegated():
		return "!(" + text + ")"
	case inConjunction && p.second != nil && !p.IsConjunction():
		return "(" + text + ")"
	}
	return text
}

// FormatCurrent returns the value of e, or its panic.
func (e *Expr) FormatCurrent(s State) (text string) {
	defer func() {
		if r := recover(); r != nil {
			text = fmt.Sprintf("<panic: %v>", r)
		}
	}()
	if e.Tag == NoneTag {
		ordinal, _ := e.Read(s)
		return strconv.FormatBool(ordinal == boolOrdinal(true))
	}
	return e.typed.formatCurrent(s)
}
