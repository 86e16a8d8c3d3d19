package structures

import (
	"context"

	"github.com/autosynch/monitors/internal/errs"
)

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

// mustBeReady begins a blocking call.
func mustBeReady(ctx context.Context, made bool, what string) {
	errs.MustBeContext(ctx, "structures")
	mustBeMade(made, what)
}
