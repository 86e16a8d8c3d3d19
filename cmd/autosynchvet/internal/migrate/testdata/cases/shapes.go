package cases

import (
	"errors"
	"sync"
)

var errClosed = errors.New("closed")

// A Queue has a loop of each shape.
type Queue struct {
	mu       sync.Mutex
	notEmpty *sync.Cond // signalled by Put
	notFull  *sync.Cond
	items    []int
	limit    int
	closed   bool
}

func NewQueue(limit int) *Queue {
	q := &Queue{limit: limit}
	q.notEmpty = sync.NewCond(&q.mu)
	q.notFull = sync.NewCond(&q.mu)
	return q
}

func (q *Queue) Put(v int) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	// Back-pressure.
	for len(q.items) >= q.limit && !q.closed {
		q.notFull.Wait() // until a taker comes
	}
	if q.closed {
		return errClosed
	}
	q.items = append(q.items, v)

	// Wake a taker.
	q.notEmpty.Broadcast()
	return nil
}

func (q *Queue) pop() int {
	v := q.items[0]
	q.items = q.items[1:]
	q.notFull.Signal()
	return v
}

func (q *Queue) empty() bool { return len(q.items) == 0 }

func (q *Queue) ExitBefore() (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.empty() {
		// What was put before Close is still taken.
		if q.closed {
			return 0, errClosed
		}
		q.notEmpty.Wait()
	}
	return q.pop(), nil
}

func (q *Queue) ExitsOnly() (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for {
		if q.closed {
			return 0, errClosed // at once
		}
		// There is something to take.
		if len(q.items) > 0 {
			break
		}
		q.notEmpty.Wait()
	}
	return q.pop(), nil
}

func (q *Queue) ReturnsOnly() (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for {
		if len(q.items) > 0 {
			v := q.pop()
			return v, nil
		}
		if q.closed {
			err := errClosed
			return 0, err
		}
		q.notEmpty.Wait()
	}
}

func (q *Queue) ExitAfter() (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.items) == 0 {
		q.notEmpty.Wait()
		if q.closed {
			return 0, errClosed
		}
	}
	return q.pop(), nil
}

func (q *Queue) Repeats() (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.items) == 0 && !q.closed {
		if q.closed == true {
			return 0, errClosed
		}
		q.notEmpty.Wait()
		if q.closed || len(q.items) > 0 {
			break
		}
	}
	if q.closed {
		return 0, errClosed
	}
	return q.pop(), nil
}

func (q *Queue) Breaks() (v int, err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for {
		if !q.empty() {
			v = q.pop()
			break
		}
		if q.closed {
			err = errClosed
			break
		}
		q.notEmpty.Wait()
	}
	return v, err
}

func (q *Queue) Switches() (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for {
		switch {
		case len(q.items) > 0:
			return q.pop(), nil
		case q.closed:
			return 0, errClosed
		default:
			q.notEmpty.Wait()
		}
	}
}

func (q *Queue) WaitsOrBreaks() (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for {
		if q.empty() && !q.closed {
			q.notEmpty.Wait()
		} else {
			break
		}
	}
	if q.closed {
		return 0, errClosed
	}
	return q.pop(), nil
}

// Nests has a wait within an exit of another.
func (q *Queue) Nests() (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for {
		if !q.empty() {
			for len(q.items) < q.limit && !q.closed {
				q.notEmpty.Wait()
			}
			return q.pop(), nil
		}
		if q.closed {
			return 0, errClosed
		}
		q.notEmpty.Wait()
	}
}

// Sum works between its waits.
func (q *Queue) Sum() (sum int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for !q.closed {
		if q.empty() {
			q.notEmpty.Wait()
			continue
		}
		sum += q.pop()
	}
	return sum
}

func (q *Queue) Close() {
	q.mu.Lock()
	q.closed = true
	q.mu.Unlock()
	q.notEmpty.Broadcast()
	q.notFull.Broadcast() // Producers give up too.
}

// A registry's loops declare what they test.
type registry struct {
	mu         sync.Mutex
	changed    sync.Cond
	users, ids map[string]int
	load       float64
}

func (r *registry) add(user, id string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.changed.L == nil {
		r.changed.L = &r.mu
	}
	defer r.changed.Broadcast()
	if r.users == nil {
		r.users = make(map[string]int)
		r.ids = make(map[string]int)
	}
	r.users[user], r.ids[id] = 1, 2
	r.load = 1
}

func (r *registry) either(name string) int {
	r.mu.Lock()
	defer r.mu.Unlock()
	for {
		if r.changed.L == nil {
			r.changed.L = &r.mu
		}
		a, ok := r.users[name]
		if ok {
			return a
		}
		b, ok := r.ids[name]
		if ok {
			return b
		}
		r.changed.Wait()
	}
}

func (r *registry) exists(name string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for {
		if _, ok := r.users[name]; ok {
			break
		}
		if _, ok := r.ids[name]; ok {
			break
		}
		r.changed.Wait()
	}
}

func (r *registry) loaded() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.load < 0.5 {
		r.changed.Wait()
	}
}
