// Package values inspects the keys and values that users give the library.
package values

// IsNaN reports whether v is, or contains, a NaN.
func IsNaN[T comparable](v T) bool {
	return v != v //nolint:gocritic // Only a NaN differs from itself.
}
