package cases

import (
	"container/heap"
	"sync"
	"sync/atomic"
)

type settings struct{ on bool }

func (s *settings) set(to settings) { *s = to }

type ranking struct{ ints }

// A quiet has a field for each roundabout way to make a change, and signals none until it is told to.
type quiet struct {
	mu   sync.Mutex
	cond sync.Cond

	gotten, aliased map[int]int
	lists           map[int][]int
	copied          settings
	pointed         *settings
	slots           []int
	ranked          ranking
	rounds          int
	lent, sliced    [1]int
	lowered         atomic.Uint32
}

func newQuiet() *quiet {
	q := &quiet{gotten: map[int]int{}, aliased: map[int]int{}, lists: map[int][]int{}, pointed: new(settings), slots: make([]int, 1)}
	q.cond.L = &q.mu
	q.lowered.Store(1)
	return q
}

func (q *quiet) get() map[int]int { return q.gotten }

func (q *quiet) change() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.get()[0] = 1
	alias := q.aliased
	alias[0] = 1
	q.lists[0] = append(q.lists[0], 1)
	q.copied = settings{on: true}
	q.pointed.set(q.copied)
	copy(q.slots[:1], []int{1})
	heap.Push(&q.ranked, 1)
	element, part := &q.lent[0], q.sliced[:]
	*element, part[0] = 1, 1
	q.lowered.Add(^uint32(0))
}

func (q *quiet) announce() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.rounds++
	q.cond.Broadcast()
}

func (q *quiet) total() (sum int) {
	slots := q.slots
	for _, n := range slots {
		sum += n
	}
	return sum
}

func (q *quiet) waits() []func() {
	return []func(){
		func() {
			for len(q.gotten) == 0 {
				q.cond.Wait() // left: quiet.go:43 can make the condition true
			}
		},
		func() {
			for q.aliased[0] == 0 {
				q.cond.Wait() // left: quiet.go:45 can make the condition true
			}
		},
		func() {
			for len(q.lists[0]) == 0 {
				q.cond.Wait() // left: quiet.go:46 can make the condition true
			}
		},
		func() {
			for !q.copied.on {
				q.cond.Wait() // left: can make the condition true
			}
		},
		func() {
			for !q.pointed.on {
				q.cond.Wait() // left: quiet.go:11 can make the condition true
			}
		},
		func() {
			for q.total() == 0 {
				q.cond.Wait() // left: quiet.go:49 can make the condition true
			}
		},
		func() {
			for len(q.ranked.ints) == 0 {
				q.cond.Wait() // left: can make the condition true
			}
		},
		func() {
			for q.lent[0] == 0 {
				q.cond.Wait() // left: the address of lent is handed on
			}
		},
		func() {
			for q.sliced[0] == 0 {
				q.cond.Wait() // left: the address of sliced is handed on
			}
		},
		func() {
			for q.lowered.Load() > 0 {
				q.cond.Wait() // left: can make the condition true
			}
		},
	}
}
