// Package errs holds the errors that match across the module's packages.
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
// Call it after reading the state that lets a call go ahead. Checked before, a
// context could end, and then the condition come true, and the call succeed.
func Ended(ctx context.Context, pkg string) error {
	if ctx == nil {
		panic(pkg + ": nil Context")
	}
	return ctx.Err()
}
