// Package cond is code on sync.Cond, for the -cond flag. A pattern that ends in
// $ allows no further notes.
package cond

import (
	"errors"
	"log"
	"sync"
)

var errClosed = errors.New("closed")

type queue struct {
	mu      sync.Mutex
	cond    *sync.Cond
	items   []int
	byName  map[string]*queue
	n, max  int
	load    float64
	state   string
	closed  bool
	waiting int
}

func newQueue() *queue {
	q := new(queue)
	q.cond = sync.NewCond(&q.mu)
	return q
}

func (q *queue) empty() bool { return len(q.items) == 0 }

func (q *queue) negations() {
	for q.n > 0 {
		q.cond.Wait() // want `^by rote: replace the loop with\s+q.mu.Await\(func\(\) bool { return q.n <= 0 }\)$`
	}
	for q.n < q.max || q.n >= 9 || q.state <= "m" {
		q.cond.Wait() // want `return q.n >= q.max && q.n < 9 && q.state > "m" }\)$`
	}
	for q.empty() && !q.closed {
		q.cond.Wait() // want `return !q.empty\(\) \|\| q.closed }\)$`
	}
	for q.n == 0 && q.max != 0 || q.closed {
		q.cond.Wait() // want `return \(q.n != 0 \|\| q.max == 0\) && !q.closed }\)$`
	}
	for !(q.closed || q.n > 0) || (q.n&1 == 1) {
		q.cond.Wait() // want `return \(q.closed \|\| q.n > 0\) && q.n&1 != 1 }\)$`
	}
	for q.load > 0.5 {
		q.cond.Wait() // want `return !\(q.load > 0.5\) }\)$`
	}
}

func ordered[T int | float64](q *queue, x, y *T) {
	for *x < *y {
		q.cond.Wait() // want `return !\(\*x < \*y\) }\)$`
	}
}

func (q *queue) exitBefore() error {
	for len(q.items) == 0 {
		if q.closed {
			return errClosed
		}
		q.cond.Wait() // want `^by rote: replace the Wait with\s+q.mu.Await\(func\(\) bool { return len\(q.items\) != 0 \|\| q.closed }\)$`
	}
	return nil
}

func (q *queue) exitsOnly() {
	for {
		if q.closed {
			q.n = 0
			return
		} else if q.n < 0 {
			log.Fatal("negative")
		}
		if q.n > 0 {
			if q.max > 0 {
				break
			}
		}
		q.cond.Wait() // want `^by rote.*\s+.*return q.closed \|\| q.n < 0 \|\| q.n > 0 && q.max > 0 }\)$`
	}
}

func (q *queue) exitAfter() {
	for q.empty() {
		q.cond.Wait() // want `^by rote: replace the Wait with\s+.*return q.closed \|\| !q.empty\(\) }\)$`
		if q.closed {
			return
		}
	}
}

func (q *queue) declares(name string) *queue {
	for {
		room := q.max - q.n
		size := len(q.items)
		if other, ok := q.byName[name]; ok {
			return other
		}
		if room > 0 {
			log.Print(size)
			return nil
		}
		q.cond.Wait() // want `^by rote.*\s+.*{\s+room := q.max - q.n\s+if _, ok := q.byName\[name\]; ok {\s+return true\s+}\s+return room > 0\s+}\)$`
	}
}

func (q *queue) switches() {
loop:
	for {
		switch q.state {
		case "done", "failed":
			break loop
		}
		switch {
		case q.closed:
			return
		default:
			q.cond.Wait() // want `^by rote.*\s+.*return q.state == "done" \|\| q.state == "failed" \|\| q.closed }\)$`
		}
	}
}

func (q *queue) waitsInACase() {
	for {
		switch q.state {
		case "done":
			return
		case "new", "busy":
			q.cond.Wait() // want `return q.state == "done" \|\| q.state != "new" && q.state != "busy" }\)$`
		default:
			return
		}
	}
}

func (q *queue) breaksOnlyTheSwitch() {
	for !q.closed {
		switch {
		case q.n > 0:
			break
		}
		q.cond.Wait() // want `^needs thought.*\s+.*return q.closed }\)\s+- the loop does other work`
	}
}

func (q *queue) continues() {
	for !q.closed {
		if q.empty() {
			q.cond.Wait() // want `^by rote.*\s+.*return q.closed \|\| !q.empty\(\) }\)$`
			continue
		}
		q.items = q.items[1:]
	}
}

func (q *queue) countsItsWaiters() {
	for q.empty() {
		q.waiting++
		q.cond.Wait() // want `^needs thought.*\s+.*\s+- the loop does other work at each wake-up.*: line \d+, line \d+$`
		q.waiting--
	}
}

func (q *queue) refreshesACopy() {
	for n := q.n; n == 0; n = q.n {
		q.cond.Wait() // want `^needs thought.*\s+.*\s+- line \d+ changes n, which the condition reads`
	}
}

func (q *queue) waitsOnce() {
	if q.empty() {
		q.cond.Wait() // want `^needs thought.*\s+.*return !q.empty\(\) }\)\s+- no loop`
	}
}

func (q *queue) waitsOnceInALoop() {
	for !q.closed {
		if q.empty() {
			q.cond.Wait() // want `^needs thought.*\s+.*return !q.empty\(\) }\)\s+- no loop`
			return
		}
	}
}

func (q *queue) statesNoCondition() func() {
	q.cond.Wait() // want `^needs thought: this Wait states no condition`
	for range 3 {
		q.cond.Wait() // want `states no condition`
	}
	go func() {
		for {
			q.cond.Wait() // want `states no condition`
			log.Print("woken")
		}
	}()
	return q.cond.Wait // want `states no condition`
}

func waitsForSomethingElse(wg *sync.WaitGroup) { wg.Wait() }
