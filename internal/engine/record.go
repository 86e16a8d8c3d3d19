package engine

import (
	"reflect"
	"sync"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/values"
)

// A record is a call with its value, and is the call's operation.
type record[S, R any] struct {
	call  call
	line  *Line[S, R]
	value R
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

// valueOf returns the value of c, or nil if c is nil.
func valueOf[S, R any](c *call) *R {
	if c == nil {
		return nil
	}
	return &c.operation.(*record[S, R]).value
}

func (r *record[S, R]) state() *S { return &r.line.monitor.made.Load().state }

func (r *record[S, R]) isDue() bool { return r.line.guard(r.state(), &r.value) }

func (r *record[S, R]) isCommitted() bool {
	committed := r.line.op.Committed
	return committed != nil && committed(r.state(), &r.value)
}

func (r *record[S, R]) run() error { return r.line.op.Body(r.state(), &r.value) }

func (r *record[S, R]) cancel() {
	if cancel := r.line.op.Cancel; cancel != nil {
		cancel(r.state(), &r.value)
	}
}

// describe returns "" for a call that its predicate is to describe.
func (r *record[S, R]) describe() string {
	switch op := &r.line.op; {
	case op.Describe != nil:
		return op.Describe(r.state(), &r.value, valueOf[S, R](r.call.prev))
	case op.Guard != nil:
		return "in line for " + values.FuncName(reflect.ValueOf(op.Guard).Pointer())
	}
	return ""
}
