package autosynch

import (
	"hash/maphash"
	"reflect"

	"golang.org/x/exp/constraints"
)

// An outcome is how an expression's value stands to a key. An operator is the
// set of outcomes that satisfy it, so negation is the complement, which keeps
// Go's meaning for NaN: !(x >= k) is not x < k.
type outcome uint8

const (
	less outcome = 1 << iota
	equal
	greater
	unordered // a NaN, or unequal values that have no order

	anyOutcome = less | equal | greater | unordered
	notEqual   = anyOutcome &^ equal
)

func compareOrdered[T constraints.Ordered](value, key T) outcome {
	switch {
	case value < key:
		return less
	case value == key:
		return equal
	case value > key:
		return greater
	}
	return unordered
}

// compareOrdinals is compareOrdered without branches that depend on the data.
func compareOrdinals(value, key uint64) outcome {
	o := equal
	if value < key {
		o = less
	}
	if value > key {
		o = greater
	}
	return o
}

func equalIf(same bool) outcome {
	if same {
		return equal
	}
	return unordered
}

// isNaN reports whether v is, or contains, a NaN.
func isNaN[T comparable](v T) bool {
	return v != v //nolint:gocritic // Only a NaN differs from itself.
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

// A boxedKey is a key that has no ordinal. Only keys of one expression are
// ever compared with each other.
type boxedKey interface {
	compare(boxedKey) outcome
	String() string
}

type eqKey[K comparable] struct{ value K }

func (k eqKey[K]) compare(other boxedKey) outcome {
	return equalIf(k.value == other.(eqKey[K]).value)
}
func (k eqKey[K]) String() string { return formatValue(k.value) }

type orderedKey[T constraints.Ordered] struct{ value T }

func (k orderedKey[T]) compare(other boxedKey) outcome {
	return compareOrdered(k.value, other.(orderedKey[T]).value)
}
func (k orderedKey[T]) String() string { return formatValue(k.value) }

var keySeed = maphash.MakeSeed()

// hashKey reports false for a value that can equal no hashable one: a NaN, or
// an interface that holds a slice, map or function.
func hashKey[K comparable](key K) (hash uint64, ok bool) {
	defer func() { _ = recover() }()
	return maphash.Comparable(keySeed, key), !isNaN(key)
}
