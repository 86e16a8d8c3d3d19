package formula

// A Cell holds a value that has no ordinal, so that one evaluation serves many
// comparisons.
type Cell interface {
	Compare(BoxedKey) Outcome
}

// Load evaluates e, whose value has no ordinal, and returns the value in a cell. It reuses
// old, which must be nil or from an earlier Load of e. It also returns the hash that a key
// equal to the value would have.
func (e *Expr) Load(s State, old Cell) (_ Cell, hash uint64) { return e.typed.load(s, old) }
