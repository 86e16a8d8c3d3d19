package engine

import (
	"reflect"
	"sync"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/values"
)

// A record is a call with its value, and is the call's operation. It is cold by
// the time that it is first in line, so what a search reads lies together.
type record[S, R any] struct {
	line  *Line[S, R]
	value R
	call
}

// recordPools has a pool for each type of record. A call that was served does not
// lock again, so its monitor cannot keep the record. A pool for each line would
// make the first waits in every new line allocate.
var recordPools sync.Map

func recordPool[S, R any]() *container.Pool[record[S, R]] {
	key := reflect.TypeFor[*record[S, R]]()
	pool, ok := recordPools.Load(key)
	if !ok {
		pool, _ = recordPools.LoadOrStore(key, new(container.Pool[record[S, R]]))
	}
	return pool.(*container.Pool[record[S, R]])
}

// valueAt returns the value of the call at n, or nil if n is nil.
func valueAt[S, R any](n *container.Node[call]) *R {
	if n == nil {
		return nil
	}
	return &n.Owner.operation.(*record[S, R]).value
}

func (r *record[S, R]) isDue(t *formula.Tally) bool {
	op, s := &r.line.op, &r.line.monitor.state
	t.Evaluations++
	return op.Guard(s, &r.value) || op.DueAt != nil && t.HasCome(op.DueAt(s, &r.value))
}

func (r *record[S, R]) isCommitted() bool {
	committed := r.line.op.Committed
	return committed != nil && committed(&r.line.monitor.state, &r.value)
}

func (r *record[S, R]) run() error { return r.line.op.Body(&r.line.monitor.state, &r.value) }

func (r *record[S, R]) cancel() {
	if cancel := r.line.op.Cancel; cancel != nil {
		cancel(&r.line.monitor.state, &r.value)
	}
}

// describe returns "" for a call that its predicate is to describe.
func (r *record[S, R]) describe() string {
	switch op := &r.line.op; {
	case op.Describe != nil:
		return op.Describe(&r.line.monitor.state, &r.value, valueAt[S, R](r.node.Prev))
	case op.Guard != nil:
		return "in line for " + values.FuncName(reflect.ValueOf(op.Guard).Pointer())
	}
	return ""
}
