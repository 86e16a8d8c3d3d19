package structures

func mustBePositive(n int, what string) {
	if n <= 0 {
		panic("structures: " + what + " is not positive")
	}
}

func mustNotBeNegative[T int | int64](n T, what string) {
	if n < 0 {
		panic("structures: " + what + " is negative")
	}
}

// isNaN reports whether v is, or contains, a NaN.
func isNaN[T comparable](v T) bool {
	return v != v //nolint:gocritic // Only a NaN differs from itself.
}

func mustBeMade(made bool, what string) {
	if !made {
		panic("structures: zero " + what + "; make one with its New function")
	}
}
