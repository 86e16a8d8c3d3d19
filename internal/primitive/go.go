//go:build !explore

package primitive

// Go is a go statement.
func Go(f func()) { go f() }
