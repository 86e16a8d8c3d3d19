//go:build autosynchcheck

package testkit

// Checking reports whether checking mode is on. It allocates, calls expressions
// and takes microseconds for each lock, so tests of counts and long runs skip.
const Checking = true
