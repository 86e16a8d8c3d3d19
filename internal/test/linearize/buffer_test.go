package linearize_test

import (
	"cmp"
	"context"
	"slices"
	"testing"
	"time"

	"github.com/autosynch/monitors/internal/test/linearize"
	"github.com/autosynch/monitors/pbuffer"
	"github.com/autosynch/monitors/structures"
)

type bufferState struct {
	items    string // one byte each
	capacity int
	closed   bool
}

func putOf(items string, o outcome) op { return op{Name: "put", Items: items, Outcome: o} }

func takeOf(n int, items string, o outcome) op {
	return op{Name: "take", N: n, Items: items, Outcome: o}
}

func arrivalOrder(byte, byte) int { return 0 }

// byPriority gives neighbouring letters different priorities, and many the same.
func byPriority(a, b byte) int { return cmp.Compare(a%3, b%3) }

// bufferModel specifies pbuffer and the queues. If lines is set, a Try method
// may also be refused because others wait, which the model does not see.
func bufferModel(capacity int, order func(a, b byte) int, lines bool) linearize.Model[bufferState, op] {
	step := func(s bufferState, o op) (bufferState, bool) {
		if o.Outcome == cancelled {
			return s, o.Name == "put" || o.Items == ""
		}
		switch o.Name {
		case "put":
			fits := !s.closed && len(s.items)+len(o.Items) <= s.capacity
			if o.Outcome != done {
				return s, o.Outcome == refused && (!fits || lines) ||
					o.Outcome == closed && s.closed ||
					o.Outcome == tooLarge && len(o.Items) > s.capacity
			}
			items := []byte(s.items + o.Items)
			slices.SortStableFunc(items, order)
			s.items = string(items)
			return s, fits
		case "forcePut":
			return s.forcePut(o)
		case "take": // exactly N
			return s.take(o, o.N, lines)
		case "takeSome": // N to Most, or what Close left
			n := min(o.Most, len(s.items))
			if n < o.N && (!s.closed || n == 0) {
				n = o.N
			}
			return s.take(o, n, lines)
		case "len":
			return s, o.N == len(s.items)
		case "resize":
			s.capacity = o.N
		case "close":
			s.closed = true
		}
		return s, true
	}
	return linearize.Model[bufferState, op]{Initial: bufferState{capacity: capacity}, Step: step}
}

func forcePutOf(item, dropped string, o outcome) op {
	return op{Name: "forcePut", Items: dropped + item, Outcome: o}
}

// forcePut takes an op whose Items are the one that was dropped, if any, and the new one.
func (s bufferState) forcePut(o op) (bufferState, bool) {
	dropped, item := o.Items[:len(o.Items)-1], o.Items[len(o.Items)-1:]
	if s.closed {
		return s, o.Outcome == closed && dropped == ""
	}
	oldest := ""
	if len(s.items) >= s.capacity {
		oldest = s.items[:1]
	}
	s.items = s.items[len(oldest):] + item
	return s, o.Outcome == done && dropped == oldest
}

func (s bufferState) take(o op, n int, lines bool) (bufferState, bool) {
	enough := n <= len(s.items)
	if o.Outcome != done {
		return s, o.Outcome == refused && (!enough || lines) ||
			o.Outcome == closed && s.closed && !enough ||
			o.Outcome == tooLarge && n > s.capacity
	}
	if !enough || o.Items != s.items[:n] {
		return s, false
	}
	s.items = s.items[n:]
	return s, true
}

func TestBufferModelRejectsWrongHistories(t *testing.T) {
	closing := op{Name: "close"}
	rejectsLast(t, bufferModel(3, arrivalOrder, false), map[string][]op{
		"out of order":           {putOf("ab", done), takeOf(1, "b", done)},
		"taken twice":            {putOf("a", done), takeOf(1, "a", done), takeOf(1, "a", done)},
		"over capacity":          {putOf("ab", done), putOf("cd", done)},
		"cancelled, yet put":     {putOf("a", cancelled), {Name: "len", N: 1}},
		"refused without reason": {putOf("a", done), takeOf(1, "", refused)},
		"put after close":        {closing, putOf("a", done)},
		"closed too soon":        {putOf("a", done), closing, takeOf(1, "", closed)},
		"dropped with room":      {putOf("ab", done), forcePutOf("c", "a", done)},
		"dropped the newest":     {putOf("abc", done), forcePutOf("d", "c", done)},
		"dropped after close":    {putOf("abc", done), closing, forcePutOf("d", "a", closed)},
		"short while open":       {putOf("a", done), {Name: "takeSome", N: 2, Most: 3, Items: "a", Outcome: done}},
	})
	rejectsLast(t, bufferModel(3, byPriority, false), map[string][]op{
		"not the least": {putOf("b", done), putOf("a", done), takeOf(1, "b", done)},
		"not stable":    {putOf("d", done), putOf("a", done), takeOf(1, "a", done)},
	})
}

func (c client) letters(n int) []byte {
	items := make([]byte, n)
	for i := range items {
		items[i] = 'a' + byte(c.IntN(26))
	}
	return items
}

func (c client) length(length func() int) {
	c.call(func(context.Context) op { return op{Name: "len", N: length(), Outcome: done} })
}

func bufferSubject(b *pbuffer.Buffer[byte]) subject {
	put := func(c client, put func(context.Context, ...byte) error) {
		items := c.letters(1 + c.IntN(b.Cap()+1))
		c.call(func(ctx context.Context) op { return putOf(string(items), "").ending(put(ctx, items...)) })
	}
	take := func(c client, o op, take func(context.Context, []byte) (int, error)) {
		c.call(func(ctx context.Context) op {
			dst := make([]byte, max(o.N, o.Most))
			n, err := take(ctx, dst)
			if err == nil {
				o.Items = string(dst[:n])
			}
			return o.ending(err)
		})
	}
	tryTake := func(_ context.Context, dst []byte) (int, error) { return len(dst), tried(b.TryTakeInto(dst)) }
	step := func(c client) {
		n := 1 + c.IntN(3)
		switch choice := c.IntN(40); {
		case choice < 14:
			put(c, b.Put)
		case choice < 18:
			put(c, func(_ context.Context, items ...byte) error { return tried(b.TryPut(items...)) })
		case choice < 24:
			take(c, op{Name: "take", N: n}, func(ctx context.Context, dst []byte) (int, error) { return n, b.TakeInto(ctx, dst) })
		case choice < 28:
			take(c, op{Name: "take", N: n}, tryTake)
		case choice < 32:
			take(c, op{Name: "takeSome", N: n, Most: 3}, func(ctx context.Context, dst []byte) (int, error) { return b.TakeAtLeast(ctx, dst, n) })
		case choice < 37:
			take(c, op{Name: "takeSome", N: 1, Most: 3}, func(ctx context.Context, dst []byte) (int, error) {
				return b.TakeBatch(ctx, dst, time.Duration(n-1))
			})
		case choice < 39:
			c.length(b.Len)
		default:
			c.do("close", 0, b.Close)
		}
	}
	return subject{step, func(c client) {
		take(c, op{Name: "take", N: b.Len()}, tryTake)
		c.length(b.Len)
	}}
}

var bufferModes = map[string][]pbuffer.Option{"default": nil, "FIFO": {pbuffer.FIFO()}}

func TestBuffer(t *testing.T) {
	for name, opts := range bufferModes {
		t.Run(name, func(t *testing.T) {
			check(t, bufferModel(4, arrivalOrder, opts != nil),
				func() subject { return bufferSubject(pbuffer.New[byte](4, opts...)) },
				done, refused, cancelled, closed, tooLarge)
		})
	}
}

const largestRequest = 3

type orderState struct {
	bufferState
	now int // when the last call ended
	// By size, when the last call began that one of that size must not come after.
	newestPut, newestTake [largestRequest + 1]int
}

// orderModel adds to bufferModel the order in which calls are met. An op has the
// times at which it began and ended in N and Most, and as many Items as it asked
// for, or as a batch got. The bubble's clock moves only when every call has
// blocked or returned, so a call that began at an earlier time arrived earlier.
//
// With FIFO, such a call must be over before a later one on its side is met.
// Without, that holds if it asks for no more, and does not linger.
func orderModel(capacity int, fifo bool) linearize.Model[orderState, op] {
	contents := bufferModel(capacity, arrivalOrder, fifo)
	step := func(s orderState, o op) (_ orderState, ok bool) {
		size, newest := len(o.Items), &s.newestTake
		untimed := takeOf(size, o.Items, o.Outcome)
		if o.Name == "put" {
			newest, untimed = &s.newestPut, putOf(o.Items, o.Outcome)
		} else if o.Outcome != done {
			untimed.Items = ""
		}
		if o.Most < s.now || o.N < newest[size] && (fifo || o.Name != "batch") {
			return s, false
		}
		s.now = o.Most
		for n := range newest {
			if o.Outcome == done && (fifo || n <= size) {
				newest[n] = max(newest[n], o.N)
			}
		}
		s.bufferState, ok = contents.Step(s.bufferState, untimed)
		return s, ok
	}
	return linearize.Model[orderState, op]{Initial: orderState{bufferState: contents.Initial}, Step: step}
}

func TestBufferOrderModelRejectsWrongHistories(t *testing.T) {
	timed := func(name, items string, began int, o outcome) op {
		return op{Name: name, Items: items, N: began, Most: 9, Outcome: o}
	}
	filled, later := timed("put", "abc", 0, done), timed("take", "a", 2, done)
	rejectsLast(t, orderModel(4, true), map[string][]op{
		"large take overtaken": {filled, later, timed("take", "bc", 1, done)},
		"batch overtaken":      {filled, later, timed("batch", "bc", 1, done)},
		"quitter overtaken":    {timed("put", "a", 2, done), timed("put", "bc", 1, cancelled)},
	})
	rejectsLast(t, orderModel(4, false), map[string][]op{
		"equal put overtaken":  {timed("put", "a", 2, done), timed("put", "bc", 1, done), timed("put", "d", 1, done)},
		"small take overtaken": {filled, timed("take", "ab", 2, done), timed("take", "c", 1, done)},
	})
}

func orderSubject(b *pbuffer.Buffer[byte]) subject {
	epoch := time.Now()
	step := func(c client) {
		items, choice := c.letters(1+c.IntN(largestRequest)), c.IntN(12)
		c.call(func(ctx context.Context) op {
			o := op{Name: "take", N: int(time.Since(epoch))}
			var err error
			switch {
			case choice < 5:
				o.Name, err = "put", b.Put(ctx, items...)
			case choice < 6:
				o.Name, err = "put", tried(b.TryPut(items...))
			case choice < 9:
				err = b.TakeInto(ctx, items)
			case choice < 10:
				err = tried(b.TryTakeInto(items))
			default:
				var n int
				n, err = b.TakeBatch(ctx, items, 2)
				o.Name, items = "batch", items[:n]
			}
			o.Items, o.Most = string(items), int(time.Since(epoch))
			return o.ending(err)
		})
	}
	return subject{step, step}
}

func TestBufferOrder(t *testing.T) {
	for name, opts := range bufferModes {
		t.Run(name, func(t *testing.T) {
			check(t, orderModel(4, opts != nil),
				func() subject { return orderSubject(pbuffer.New[byte](4, opts...)) },
				done, refused, cancelled)
		})
	}
}

type queue interface {
	Put(context.Context, byte) error
	TryPut(byte) bool
	Take(context.Context) (byte, error)
	TryTake() (byte, bool)
	Resize(int)
	Close()
	Len() int
}

func queueSubject(q queue) subject {
	fifo, canForce := q.(*structures.Queue[byte])
	took := func(v byte, err error) op {
		if err != nil {
			return takeOf(1, "", "").ending(err)
		}
		return takeOf(1, string(v), done)
	}
	tryTake := func(context.Context) op {
		v, ok := q.TryTake()
		return took(v, tried(ok))
	}
	step := func(c client) {
		v, size := c.letters(1)[0], 1+c.IntN(4)
		switch choice, put := c.IntN(40), putOf(string(v), ""); {
		case choice < 6 && canForce:
			c.call(func(context.Context) op {
				dropped, didDrop, err := fifo.ForcePut(v)
				if !didDrop {
					return forcePutOf(string(v), "", "").ending(err)
				}
				return forcePutOf(string(v), string(dropped), "").ending(err)
			})
		case choice < 14:
			c.call(func(ctx context.Context) op { return put.ending(q.Put(ctx, v)) })
		case choice < 19:
			c.call(func(context.Context) op { return put.ending(tried(q.TryPut(v))) })
		case choice < 31:
			c.call(func(ctx context.Context) op { return took(q.Take(ctx)) })
		case choice < 35:
			c.call(tryTake)
		case choice < 37:
			c.length(q.Len)
		case choice < 39:
			c.do("resize", size, func() { q.Resize(size) })
		default:
			c.do("close", 0, q.Close)
		}
	}
	return subject{step, func(c client) {
		for range q.Len() + 1 {
			c.call(tryTake)
		}
	}}
}

func TestQueue(t *testing.T) {
	check(t, bufferModel(3, arrivalOrder, false),
		func() subject { return queueSubject(structures.NewQueue[byte](3)) },
		done, refused, cancelled, closed)
}

func TestPriorityQueue(t *testing.T) {
	check(t, bufferModel(3, byPriority, false),
		func() subject { return queueSubject(structures.NewPriorityQueue(3, byPriority)) },
		done, refused, cancelled, closed)
}
