package workload

import (
	"bytes"
	"context"
	"encoding/binary"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// The mechanisms that await a closure on an autosynch.Mutex.
const (
	Await     = "Await"     // a closure is made for each call
	AwaitKept = "AwaitKept" // the closures are made once
)

// WorkQueue and Pipe are each a sync.Cond program and its twin on a Mutex.
var (
	WorkQueue = defineTwins("WorkQueue", "Mutex, work queue", "one job added and taken; at most 64 wait",
		func() store { return new(jobList) })
	Pipe = defineTwins("Pipe", "Mutex, byte pipe", "64 bytes written and read; the pipe holds 4,096",
		func() store { return new(bytePipe) })
)

func defineTwins(name, title, op string, newStore func() store) *Suite {
	return define(Suite{
		Name: name, Title: title, Sizes: []int{1, 8, Crowd}, Peers: []string{Cond},
		Loaded: working(Setting{N: 1, Work: UsualWork}, Setting{N: 8, Work: UsualWork}),
		Op:     op + ", and one more goroutine produces, with a tenth of the work",
		omit:   func(k Key) bool { return k.Impl == AwaitKept && k.Work > 0 },
	}, driveTwins, []impl[queue]{
		{Await, plainOnly, func(int) queue { return &awaitTwin{store: newStore()} }},
		{Cond, plainOnly, func(int) queue { return newCondTwin(newStore()) }},
		{AwaitKept, plainOnly, func(int) queue { return newKeptTwin(newStore()) }},
	})
}

func driveTwins(r *load.Run, q queue) { driveQueueWith(r, q, 1, r.N, 10) }

// A store is the guarded data of a twin. It holds up to queueCapacity items.
type store interface {
	push(v int)
	pop() int
}

type jobList struct{ jobs []int }

func (l *jobList) push(v int) { l.jobs = append(l.jobs, v) }

func (l *jobList) pop() (v int) {
	v, l.jobs = l.jobs[0], l.jobs[1:]
	return v
}

type bytePipe struct {
	buffer bytes.Buffer
	chunk  [64]byte
}

func (p *bytePipe) push(v int) {
	binary.LittleEndian.PutUint64(p.chunk[:], uint64(v))
	p.buffer.Write(p.chunk[:])
}

func (p *bytePipe) pop() int {
	copy(p.chunk[:], p.buffer.Next(len(p.chunk)))
	return int(binary.LittleEndian.Uint64(p.chunk[:]))
}

type condTwin struct {
	mu                sync.Mutex
	store             store
	length            int
	notFull, notEmpty sync.Cond
}

func newCondTwin(s store) queue {
	t := &condTwin{store: s}
	t.notFull.L, t.notEmpty.L = &t.mu, &t.mu
	return t
}

func (t *condTwin) Put(_ context.Context, v int) error {
	t.mu.Lock()
	for t.length == queueCapacity {
		t.notFull.Wait()
	}
	t.store.push(v)
	t.length++
	t.mu.Unlock()
	t.notEmpty.Signal()
	return nil
}

func (t *condTwin) Take(context.Context) (int, error) {
	t.mu.Lock()
	for t.length == 0 {
		t.notEmpty.Wait()
	}
	v := t.store.pop()
	t.length--
	t.mu.Unlock()
	t.notFull.Signal()
	return v, nil
}

type awaitTwin struct {
	mu     autosynch.Mutex
	store  store
	length int
}

func (t *awaitTwin) notFull() bool  { return t.length < queueCapacity }
func (t *awaitTwin) notEmpty() bool { return t.length > 0 }

func (t *awaitTwin) Put(_ context.Context, v int) error { return t.put(t.notFull, v) }
func (t *awaitTwin) Take(context.Context) (int, error)  { return t.take(t.notEmpty) }

func (t *awaitTwin) put(notFull func() bool, v int) error {
	t.mu.Lock()
	t.mu.Await(notFull)
	t.store.push(v)
	t.length++
	t.mu.Unlock()
	return nil
}

func (t *awaitTwin) take(notEmpty func() bool) (int, error) {
	t.mu.Lock()
	t.mu.Await(notEmpty)
	v := t.store.pop()
	t.length--
	t.mu.Unlock()
	return v, nil
}

type keptTwin struct {
	awaitTwin
	canPut, canTake func() bool
}

func newKeptTwin(s store) queue {
	t := &keptTwin{awaitTwin: awaitTwin{store: s}}
	t.canPut, t.canTake = t.notFull, t.notEmpty
	return t
}

func (t *keptTwin) Put(_ context.Context, v int) error { return t.put(t.canPut, v) }
func (t *keptTwin) Take(context.Context) (int, error)  { return t.take(t.canTake) }
