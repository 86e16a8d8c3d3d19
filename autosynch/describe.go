package autosynch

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
	formula formula // what an untagged predicate stands for
}

func labelOf[S, T any](f func(*S) T) label {
	return label{code: reflect.ValueOf(f).Pointer()}
}

// describe returns e's name, or else where its function is defined.
func (e *expr) describe() string {
	name := e.label.name
	if fn := runtime.FuncForPC(e.label.code); fn != nil {
		file, line := fn.FileLine(e.label.code)
		name = fmt.Sprintf("func@%s:%d", path.Base(file), line)
	}
	if e.entry != nil {
		return name + "[" + e.entry.key.String() + "]"
	}
	return name
}

// formatValue shows a pointer as its address: equality looks no further, and
// what it points to may not be the monitor's to read.
func formatValue[T comparable](value T) string {
	v := reflect.ValueOf(value)
	if v.Kind() == reflect.Pointer && !v.IsNil() {
		return fmt.Sprintf("(%s)(%#x)", v.Type(), v.Pointer())
	}
	if v.Kind() == reflect.String {
		return strconv.Quote(fmt.Sprint(value))
	}
	return fmt.Sprint(value)
}

// describe returns p as Go source. It calls visit, if not nil, for each
// expression, from left to right.
func (p formula) describe(visit func(*expr)) string {
	if p.second == nil {
		return p.left().describe(false, visit)
	}
	and := p.isConjunction()
	operator := " || "
	if and {
		operator = " && "
	}
	return p.left().describe(and, visit) + operator + p.right().describe(and, visit)
}

var operatorSymbols = [...]string{">=", ">", "<=", "<"}

func (l literal) describe(inConjunction bool, visit func(*expr)) string {
	e := l.expr
	switch {
	case e == nil:
		return l.describeGroup(l.boxed.group, inConjunction, visit)
	case e.label.formula.first != nil:
		return l.describeGroup(e.label.formula, inConjunction, visit)
	case visit != nil:
		visit(e)
	}
	if e.tag == noneTag {
		if l.isNegated() {
			return "!" + e.describe()
		}
		return e.describe()
	}
	var key string
	if l.boxed != nil {
		key = l.boxed.key.String()
	} else {
		key = e.typed.formatOrdinal(l.key)
	}
	switch l.accepts {
	case equal:
		return e.describe() + " == " + key
	case notEqual:
		return e.describe() + " != " + key
	default:
		text := e.describe() + " " + operatorSymbols[l.variant/variantsPerOperator] + " " + key
		if l.isNegated() {
			return "!(" + text + ")"
		}
		return text
	}
}

func (l literal) describeGroup(p formula, inConjunction bool, visit func(*expr)) string {
	text := p.describe(visit)
	switch {
	case l.isNegated():
		return "!(" + text + ")"
	case inConjunction && p.second != nil && !p.isConjunction():
		return "(" + text + ")"
	}
	return text
}
