//go:build !autosynchcheck

package check

// Loans is empty without the build tag. As the last field of a struct it would
// still be padded.
type Loans struct{}

// A Loan is empty without the build tag.
type Loan struct{}

// Lend does nothing.
func (*Loans) Lend(func() string) Loan { return Loan{} }

// Return does nothing.
func (*Loans) Return(Loan) {}

// Holders returns nil.
func (*Loans) Holders() []string { return nil }

// WeightedLoans is empty without the build tag.
type WeightedLoans struct{}

// Lend does nothing.
func (*WeightedLoans) Lend(int64) {}

// Return does nothing.
func (*WeightedLoans) Return(int64) {}

// Holders returns nil.
func (*WeightedLoans) Holders() []string { return nil }
