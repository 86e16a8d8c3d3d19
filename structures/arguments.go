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

func mustBeMade(made bool, what string) {
	if !made {
		panic("structures: zero " + what + "; make one with its New function")
	}
}
