package values

import (
	"fmt"
	"path"
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"time"
)

// Format shows a value as fmt would, but a pointer, however deep inside it, as
// its address. Equality looks no further, and what it points to may belong to
// another goroutine. For that reason, too, it calls no method of a value that
// holds a pointer.
func Format[T comparable](value T) string {
	v := reflect.ValueOf(value)
	if v.Kind() == reflect.String {
		return strconv.Quote(fmt.Sprint(value))
	}
	return format(v)
}

func format(v reflect.Value) string {
	switch {
	case !v.IsValid():
		return "<nil>"
	case isSelfContained(v):
		return fmt.Sprint(v)
	}
	switch v.Kind() {
	case reflect.Interface:
		return format(v.Elem())
	case reflect.Struct:
		return "{" + join(v.NumField(), v.Field) + "}"
	case reflect.Array:
		return "[" + join(v.Len(), v.Index) + "]"
	}
	if v.IsNil() {
		return "<nil>"
	}
	return fmt.Sprintf("(%s)(%#x)", v.Type(), v.Pointer())
}

func join(n int, part func(int) reflect.Value) string {
	texts := make([]string, n)
	for i := range texts {
		texts[i] = format(part(i))
	}
	return strings.Join(texts, " ")
}

// isSelfContained reports whether v refers to nothing that can change.
func isSelfContained(v reflect.Value) bool {
	all := func(n int, part func(int) reflect.Value) bool {
		for i := range n {
			if !isSelfContained(part(i)) {
				return false
			}
		}
		return true
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.UnsafePointer, reflect.Map, reflect.Slice, reflect.Chan, reflect.Func:
		return false
	case reflect.Interface:
		return v.IsNil() || isSelfContained(v.Elem())
	case reflect.Array:
		return all(v.Len(), v.Index)
	case reflect.Struct:
		// Times and addresses point only to what is immutable.
		if t := v.Type(); t == reflect.TypeFor[time.Time]() || t.PkgPath() == "net/netip" {
			return true
		}
		return all(v.NumField(), v.Field)
	}
	return true
}

// OrPanic returns the text that describe returns, or else shows its panic.
func OrPanic(describe func() string) (text string) {
	returned := false
	defer func() {
		if !returned {
			text = fmt.Sprintf("<panic: %v>", recover())
		}
	}()
	text, returned = describe(), true
	return text
}

// FuncName shows a function by where it is defined, given the address of its code.
func FuncName(code uintptr) string {
	fn := runtime.FuncForPC(code)
	file, line := fn.FileLine(code)
	if name, isMethodValue := strings.CutSuffix(fn.Name(), "-fm"); isMethodValue {
		return path.Base(name) // Its code is the compiler's, and has no line.
	}
	return fmt.Sprintf("func@%s:%d", path.Base(file), line)
}
