package formula

// A Cell holds a value that has no ordinal, so that one evaluation serves many
// comparisons.
type Cell interface {
	Compare(BoxedKey) Outcome
}

// Load evaluates e, whose Read is nil, into a cell. That is old, if old is from an earlier
// Load of e, or a new one, if old is nil. Load also returns the hash that an equal key would have.
func (e *Expr) Load(s State, old Cell) (_ Cell, hash uint64) { return e.typed.load(s, old) }
