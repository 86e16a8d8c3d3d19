// Package values inspects the keys and values that users give the library.
package values

import (
	"fmt"
	"reflect"
	"strconv"
)

// IsNaN reports whether v is, or contains, a NaN.
func IsNaN[T comparable](v T) bool {
	return v != v //nolint:gocritic // Only a NaN differs from itself.
}

// Format shows a pointer as its address: equality looks no further, and
// what it points to may not be the monitor's to read.
func Format[T comparable](value T) string {
	v := reflect.ValueOf(value)
	if v.Kind() == reflect.Pointer && !v.IsNil() {
		return fmt.Sprintf("(%s)(%#x)", v.Type(), v.Pointer())
	}
	if v.Kind() == reflect.String {
		return strconv.Quote(fmt.Sprint(value))
	}
	return fmt.Sprint(value)
}
