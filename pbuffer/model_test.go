package pbuffer_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/pbuffer"
)

// A model is the documented buffer, with a time for every item and a scan of all
// calls after every step.
type model struct {
	capacity, limit, batchLimit int
	fifo, closed                bool

	now       int
	items     []modelItem
	firstItem int // when lingers count from
	calls     []*modelCall
	began     bool // a linger has begun, and the blocked takes are yet to go ahead of it
}

type modelItem struct {
	value, came   int
	flushed, seen bool // seen: it was there before the present step
}

type modelCall struct {
	kind                        string
	put                         []int
	least, most, linger, called int
	want                        []int
	wantErr                     error
	over, senior                bool

	real   *testkit.Call
	cancel func()
	got    []int
}

func weightOf(value int) int { return value % 8 }

func sumOfWeights(values []int) (sum int) {
	for _, v := range values {
		sum += weightOf(v)
	}
	return sum
}

func (m *model) values(n int) (values []int) {
	for _, item := range m.items[:n] {
		values = append(values, item.value)
	}
	return values
}

func (m *model) weight() int { return sumOfWeights(m.values(len(m.items))) }

func (m *model) isBehind(c *modelCall) bool {
	first := slices.IndexFunc(m.calls, func(o *modelCall) bool { return (o.kind == "put") == (c.kind == "put") })
	return m.fifo && first >= 0 && m.calls[first] != c
}

func (c *modelCall) lingers() bool { return c.kind == "batch" && c.linger > 0 }

func (m *model) passLingerers() {
	for _, c := range m.calls {
		c.senior = c.senior || m.began && !m.fifo && c.kind != "put" && !c.lingers()
	}
	m.began = false
}

func (m *model) isDue(c *modelCall) bool {
	n := len(m.items)
	switch {
	case m.isBehind(c):
		return false
	case c.lingers() && slices.ContainsFunc(m.calls, func(o *modelCall) bool { return o.senior && m.isDue(o) }):
		return false
	case m.closed:
		return true
	case c.kind == "put":
		return n+len(c.put) <= m.capacity && m.weight()+sumOfWeights(c.put) <= m.limit
	case c.kind != "batch":
		return n >= c.least
	}
	return n > 0 && (n >= min(c.most, m.capacity) || m.weight() >= m.batchLimit || m.items[0].flushed ||
		slices.ContainsFunc(m.calls, func(o *modelCall) bool { return o.kind == "put" && !m.isBehind(o) && !m.isDue(o) }) ||
		m.now >= max(c.called, m.firstItem)+c.linger)
}

func (m *model) carryOut(c *modelCall) {
	n := min(c.most, len(m.items))
	switch {
	case m.closed && (n == 0 || c.kind == "exactly" && n < c.most):
		c.wantErr = pbuffer.ErrClosed
	case c.kind == "put":
		m.passLingerers()
		if len(m.items) == 0 {
			m.firstItem, m.began = m.now, slices.ContainsFunc(m.calls, (*modelCall).lingers)
		}
		for _, v := range c.put {
			m.items = append(m.items, modelItem{value: v, came: m.now})
		}
	default:
		for c.kind == "batch" && n > 1 && sumOfWeights(m.values(n)) > m.batchLimit {
			n--
		}
		c.want, m.items = m.values(n), m.items[n:]
	}
	c.over = true
}

func (m *model) arrive(c *modelCall) {
	c.called = m.now
	switch {
	case sumOfWeights(c.put) > m.limit:
		c.wantErr, c.over = pbuffer.ErrTooLarge, true
	case m.isDue(c):
		m.carryOut(c)
	default:
		if c.kind != "put" && !c.lingers() {
			m.passLingerers()
		}
		m.calls = append(m.calls, c)
	}
}

// settle carries out the blocked calls that are due, oldest first.
func (m *model) settle() {
	for i := slices.IndexFunc(m.calls, m.isDue); i >= 0; i = slices.IndexFunc(m.calls, m.isDue) {
		c := m.calls[i]
		m.calls = slices.Delete(m.calls, i, i+1)
		m.carryOut(c)
		if c.kind != "put" && len(m.items) > 0 && !m.items[0].seen {
			m.firstItem = m.now
		}
		m.began = m.began && len(m.items) > 0
	}
	for i := range m.items {
		m.items[i].seen = true
	}
}

// A trial applies random steps to a buffer and its model.
type trial struct {
	*model
	*rand.Rand
	t     *testing.T
	b     *buffer
	open  []*modelCall
	steps []string
}

func (tr *trial) start(c *modelCall) {
	tr.steps = append(tr.steps, fmt.Sprintf("%s %v %d to %d, linger %d", c.kind, c.put, c.least, c.most, c.linger))
	ctx, cancel := context.WithCancel(tr.t.Context())
	c.cancel = cancel
	c.real = testkit.Start(func() (err error) {
		dst, n := make([]int, c.most), c.most
		switch c.kind {
		case "put":
			err = tr.b.Put(ctx, c.put...)
		case "exactly":
			err = tr.b.TakeInto(ctx, dst)
		case "atLeast":
			n, err = tr.b.TakeAtLeast(ctx, dst, c.least)
		default:
			n, err = tr.b.TakeBatch(ctx, dst, time.Duration(c.linger)*time.Second)
		}
		if err == nil {
			c.got = append(c.got, dst[:n]...)
		}
		return err
	})
	tr.open = append(tr.open, c)
	tr.arrive(c)
}

// step makes a put with a likelihood that rises with supply.
func (tr *trial) step(supply int) {
	switch choice, n := tr.IntN(100+supply), 1+tr.IntN(5); {
	case choice < 20:
		tr.start(&modelCall{kind: "batch", most: n + tr.IntN(6), linger: tr.IntN(6)})
	case choice < 26:
		tr.start(&modelCall{kind: "exactly", least: n, most: n})
	case choice < 30:
		tr.start(&modelCall{kind: "atLeast", least: n, most: n + tr.IntN(3)})
	case choice < 45 && len(tr.calls) > 0:
		i := tr.IntN(n) % len(tr.calls)
		tr.steps = append(tr.steps, fmt.Sprint("cancel ", i))
		c := tr.calls[i]
		c.cancel()
		c.wantErr, c.over, tr.calls = context.Canceled, true, slices.Delete(tr.calls, i, i+1)
	case choice < 97:
		tr.steps = append(tr.steps, "a second")
		time.Sleep(time.Second)
		tr.now++
	case choice < 100:
		tr.steps = append(tr.steps, "flush")
		tr.b.Flush()
		for i := range tr.items {
			tr.items[i].flushed = true
		}
	default:
		c := &modelCall{kind: "put"}
		for range 1 + tr.IntN(n) {
			c.put = append(c.put, tr.IntN(1000))
		}
		tr.start(c)
	}
}

func (tr *trial) compare() {
	tr.settle()
	synctest.Wait()
	tr.open = slices.DeleteFunc(tr.open, func(c *modelCall) bool {
		require.Equal(tr.t, !c.over, c.real.Blocked(), "%q", &tr.steps)
		if c.over {
			require.Equal(tr.t, c.wantErr, c.real.Err(), "%q", &tr.steps)
			require.Equal(tr.t, c.want, c.got, "%q", &tr.steps)
		} else if c.kind == "batch" && len(tr.items) > 0 && !tr.isBehind(c) {
			require.Less(tr.t, tr.now, max(c.called, tr.items[0].came)+c.linger, "overdue: %q", &tr.steps)
		}
		return c.over
	})
	require.Equal(tr.t, len(tr.items), tr.b.Len())
	contract.CheckSnapshot(tr.t, tr.b.Snapshot())
	if tr.limit < math.MaxInt {
		require.EqualValues(tr.t, tr.weight(), tr.b.Weight())
	}
}

func TestAgainstAModel(t *testing.T) {
	const capacity = 8
	for mode, opts := range modes {
		t.Run(mode, func(t *testing.T) {
			for seed := range 120 {
				synctest.Test(t, func(t *testing.T) {
					tr := &trial{
						model: &model{capacity: capacity, limit: math.MaxInt, batchLimit: math.MaxInt, fifo: opts != nil},
						Rand:  rand.New(rand.NewPCG(uint64(seed), 0)),
						t:     t, b: pbuffer.New[int](capacity, opts...),
					}
					if seed%3 == 0 {
						tr.limit, tr.batchLimit = 20, 5+tr.IntN(16)
						tr.b = pbuffer.NewWeighted(capacity, pbuffer.Weights[int]{
							Of: func(v int) int64 { return int64(weightOf(v)) }, Buffer: int64(tr.limit), Batch: int64(tr.batchLimit),
						}, opts...)
					}
					// From a crowd of takers, well above the scan limit, to a crowd of putters.
					for range 150 {
						tr.step(10 << (seed % 4))
						tr.compare()
					}
					tr.b.Close()
					tr.closed = true
					tr.compare()
					require.Empty(t, tr.open)
				})
			}
		})
	}
}
