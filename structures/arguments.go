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

// mustBeMade panics for the zero value of a type that needs its constructor.
//
// A constructor only stores its arguments. It does not enter the monitor, make a line or
// allocate anything that will change: all that waits for the first use, behind a sync.Once.
// So the result can be copied into a struct, and two such copies share nothing.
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
