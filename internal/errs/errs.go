// Package errs holds the errors that match across the module's packages.
package errs

import "errors"

// Each package exports these under its own name.
var (
	ErrClosed   = errors.New("monitors: closed")
	ErrTooLarge = errors.New("monitors: request can never be met")
)
