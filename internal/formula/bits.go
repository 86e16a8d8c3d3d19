package formula

import "unsafe"

// This file holds the package's only use of unsafe. Go has no conversion from
// a type parameter to its underlying number, and reflect is too slow for a
// path that every wait takes.
//
// It is sound because both functions are called only for a T that encodingOf
// found to be a boolean, an integer or a float. Such a T holds no pointer, and
// has the size and alignment of the unsigned integer it is accessed as.

// bitsOf returns the representation of the scalar v, zero-extended.
func bitsOf[T any](v T) uint64 {
	p := unsafe.Pointer(&v)
	switch unsafe.Sizeof(v) {
	case 1:
		return uint64(*(*uint8)(p))
	case 2:
		return uint64(*(*uint16)(p))
	case 4:
		return uint64(*(*uint32)(p))
	}
	return *(*uint64)(p)
}

// fromBits is the inverse of bitsOf.
func fromBits[T any](bits uint64) (v T) {
	p := unsafe.Pointer(&v)
	switch unsafe.Sizeof(v) {
	case 1:
		*(*uint8)(p) = uint8(bits)
	case 2:
		*(*uint16)(p) = uint16(bits)
	case 4:
		*(*uint32)(p) = uint32(bits)
	default:
		*(*uint64)(p) = bits
	}
	return v
}
