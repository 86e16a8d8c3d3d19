//go:build !autosynchcheck

package check

// WeightedLoans is empty without the build tag. It goes by the identity of goroutines,
// which is too slow to ask for in production.
type WeightedLoans struct{}

// Lend does nothing.
func (*WeightedLoans) Lend(int64) {}

// Return does nothing.
func (*WeightedLoans) Return(int64) {}

// Holders returns nil.
func (*WeightedLoans) Holders() []string { return nil }
