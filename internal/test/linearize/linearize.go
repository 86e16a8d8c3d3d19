// Package linearize records concurrent histories and checks, with porcupine,
// that some order of their calls explains every result. Its tests apply that to
// the module's types.
package linearize

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/anishathalye/porcupine"
)

// A Model is the sequential specification of a type whose state is an S. An Op
// is a call together with its result.
type Model[S comparable, Op any] struct {
	Initial S
	// Step reports whether op can happen in s, and the state after it.
	Step func(s S, op Op) (next S, ok bool)
	// Follows, if not nil, reports whether op must not happen while ahead, which
	// was blocked before op was, is still blocked. The history must then come from
	// a testing/synctest bubble.
	Follows func(op, ahead Op) bool
}

// Explains reports whether h is linearizable.
func (m Model[S, Op]) Explains(h *History[Op]) bool {
	if m.Follows != nil {
		return m.explainsInOrder(h)
	}
	return porcupine.CheckOperations(porcupine.Model{
		Init: func() any { return m.Initial },
		Step: func(s, op, _ any) (bool, any) {
			next, ok := m.Step(s.(S), op.(Op))
			return ok, next
		},
	}, h.calls)
}

// A History is a set of calls, each with the interval in which it ran. The zero
// History is empty. Record is safe for concurrent use.
type History[Op any] struct {
	clock atomic.Int64 // logical, since time stands still in a synctest bubble

	mu    sync.Mutex
	calls []porcupine.Operation
	spans []span // of each call
}

// Record runs call, and adds what it returns to the history.
func (h *History[Op]) Record(call func() Op) Op {
	from, began := time.Now(), h.clock.Add(1)
	op := call()
	to, ended := time.Now(), h.clock.Add(1)

	h.mu.Lock()
	defer h.mu.Unlock()
	h.calls = append(h.calls, porcupine.Operation{Input: op, Call: began, Return: ended})
	h.spans = append(h.spans, span{from, to})
	return op
}

// String returns one line for each call.
func (h *History[Op]) String() string {
	var b strings.Builder
	for _, c := range h.calls {
		fmt.Fprintf(&b, "%d to %d: %+v\n", c.Call, c.Return, c.Input)
	}
	return b.String()
}
