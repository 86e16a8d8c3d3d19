package formula

import (
	"hash/maphash"
	"reflect"

	"golang.org/x/exp/constraints"

	"github.com/autosynch/monitors/internal/values"
)

// An Outcome is the result of comparing an expression's value with a key. An operator
// is the set of outcomes that satisfy it: >= is Greater|Equal. Negation is the complement
// of that set, which keeps Go's meaning for NaN: !(x >= k) accepts Unordered, and x < k
// does not.
type Outcome uint8

// The outcomes.
const (
	Less Outcome = 1 << iota
	Equal
	Greater
	Unordered // a NaN, or unequal values that have no order

	anyOutcome = Less | Equal | Greater | Unordered
	NotEqual   = anyOutcome &^ Equal
)

func compareOrdered[T constraints.Ordered](value, key T) Outcome {
	switch {
	case value < key:
		return Less
	case value == key:
		return Equal
	case value > key:
		return Greater
	}
	return Unordered
}

// CompareOrdinals is compareOrdered without branches that depend on the data.
func CompareOrdinals(value, key uint64) Outcome {
	o := Equal
	if value < key {
		o = Less
	}
	if value > key {
		o = Greater
	}
	return o
}

func equalIf(same bool) Outcome {
	if same {
		return Equal
	}
	return Unordered
}

// An encoding maps the values of a scalar type to ordinals: uint64s that
// compare as the values do. A predicate holds an ordinal inline, and the
// indexes compare ordinals without knowing the type.
type encoding struct {
	signBit uint64 // zero for booleans and unsigned integers
	scalar  bool
	float   bool
}

// floatZero is the ordinal of both 0.0 and -0.0.
const floatZero = 1 << 63

func encodingOf[T any]() encoding {
	switch t := reflect.TypeFor[T](); t.Kind() {
	case reflect.Bool, reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64, reflect.Uintptr:
		return encoding{scalar: true}
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return encoding{scalar: true, signBit: 1 << (t.Bits() - 1)}
	case reflect.Float32, reflect.Float64:
		return encoding{scalar: true, signBit: 1 << (t.Bits() - 1), float: true}
	default:
		return encoding{}
	}
}

// ordinal encodes the bits of any scalar but NaN.
func (c encoding) ordinal(bits uint64) uint64 {
	switch {
	case !c.float:
		return bits ^ c.signBit
	case bits&c.signBit != 0:
		return floatZero - bits&^c.signBit
	}
	return floatZero + bits
}

// bits is the inverse of ordinal.
func (c encoding) bits(ordinal uint64) uint64 {
	switch {
	case !c.float:
		return ordinal ^ c.signBit
	case ordinal < floatZero:
		return (floatZero - ordinal) | c.signBit
	}
	return ordinal - floatZero
}

// A BoxedKey is a key that has no ordinal. Only keys of one expression are
// ever compared with each other.
type BoxedKey interface {
	Compare(BoxedKey) Outcome
	String() string
}

type eqKey[K comparable] struct{ value K }

func (k eqKey[K]) Compare(other BoxedKey) Outcome {
	return equalIf(k.value == other.(eqKey[K]).value)
}
func (k eqKey[K]) String() string { return values.Format(k.value) }

type orderedKey[T constraints.Ordered] struct{ value T }

func (k orderedKey[T]) Compare(other BoxedKey) Outcome {
	return compareOrdered(k.value, other.(orderedKey[T]).value)
}
func (k orderedKey[T]) String() string { return values.Format(k.value) }

var keySeed = maphash.MakeSeed()

// HashKey returns the hash of key. It reports false for a key that cannot be looked up by
// hash: a NaN, or an interface that holds a slice, map or function.
func HashKey[K comparable](key K) (hash uint64, ok bool) {
	defer func() { _ = recover() }()
	return maphash.Comparable(keySeed, key), !values.IsNaN(key)
}
