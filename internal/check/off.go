//go:build !autosynchcheck

package check

// All reports whether the build tag has turned checks on for every lock.
const All = false

// An Auto is empty without the build tag.
type Auto struct{}

// Get must be called only if All is set.
func (*Auto) Get(string) *Lock { return nil }

// AllowHandOff does nothing.
func (*Auto) AllowHandOff() {}

// HandedOff must be called only if All is set.
func (*Auto) HandedOff() bool { return false }
