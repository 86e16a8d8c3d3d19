package formula

// A Cell holds a value that has no ordinal, so that one evaluation serves many
// comparisons. It belongs to whoever asked for it, and can be used again.
type Cell interface {
	Compare(BoxedKey) Outcome
	// Clear lets go of the value.
	Clear()
}

// Load evaluates e, whose Read is nil. It returns the value in a cell, which is
// into if that is of the right type, and the hash that an equal key would have.
func (e *Expr) Load(s State, into Cell) (_ Cell, hash uint64) { return e.typed.load(s, into) }

func reuse[C any, P interface {
	*C
	Cell
}](old Cell) P {
	if c, ok := old.(P); ok {
		return c
	}
	return new(C)
}

func (k *eqKey[K]) Clear()      { *k = eqKey[K]{} }
func (k *orderedKey[T]) Clear() { *k = orderedKey[T]{} }
