package formula

import "slices"

// A Cell holds a value that has no ordinal, so that one evaluation serves many
// comparisons.
type Cell interface {
	Compare(BoxedKey) Outcome
	clear()
}

// Cells are empty cells, of any types, that are kept for use again.
type Cells []Cell

const maxCells = 16

// Load evaluates e, whose Read is nil. It returns the value, and the hash that an
// equal key would have.
func (e *Expr) Load(s State, spare *Cells) (_ Cell, hash uint64) { return e.typed.load(s, spare) }

// Put lets go of the value in c, and keeps c.
func (cs *Cells) Put(c Cell) {
	c.clear()
	if len(*cs) == maxCells {
		*cs = slices.Delete(*cs, 0, 1)
	}
	*cs = append(*cs, c)
}

func reuse[C any, P interface {
	*C
	Cell
}](cs *Cells) P {
	for i, old := range slices.Backward(*cs) {
		if c, ok := old.(P); ok {
			*cs = slices.Delete(*cs, i, i+1)
			return c
		}
	}
	return new(C)
}

func (k *eqKey[K]) clear()      { *k = eqKey[K]{} }
func (k *orderedKey[T]) clear() { *k = orderedKey[T]{} }
