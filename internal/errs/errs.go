// Package errs holds the errors and the context check that the module's packages share.
package errs

import (
	"context"
	"errors"
)

// Each package exports these under its own name.
var (
	ErrClosed   = errors.New("monitors: closed")
	ErrTooLarge = errors.New("monitors: request can never be met")
)

// Ended returns ctx.Err(), and panics in the name of pkg if ctx is nil.
//
// A call that can go straight through must check inside its monitor. Checked
// before, a context could end, then the condition come true, and the call succeed.
func Ended(ctx context.Context, pkg string) error {
	MustBeContext(ctx, pkg)
	return ctx.Err()
}

// MustBeContext panics in the name of pkg if ctx is nil.
func MustBeContext(ctx context.Context, pkg string) {
	if ctx == nil {
		panic(pkg + ": nil Context")
	}
}
