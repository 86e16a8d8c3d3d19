package structures

import (
	"context"
	"slices"

	"github.com/autosynch/monitors/internal/errs"
	"github.com/autosynch/monitors/internal/values"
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

func mustBeMapKeys[K comparable](owner string, keys ...K) {
	ok := false
	defer func() {
		if !ok {
			_ = recover()
			panic("structures: " + owner + " key is NaN or not comparable")
		}
	}()
	ok = !slices.ContainsFunc(keys, values.IsNaN[K])
}
