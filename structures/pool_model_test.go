package structures_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

// A poolModel runs a pool one step at a time, and foretells the outcome of every
// call. Create and Destroy block until a step ends them, in any order.
type poolModel struct {
	*rand.Rand
	t      *testing.T
	pool   *structures.Pool[*specimen]
	config structures.PoolConfig[*specimen]

	all, idle  []*specimen
	lent       []structures.Lease[*specimen]
	line       []*modelCall
	condemned  int
	generation int
	closed     bool

	mu                 sync.Mutex // guards the rest, and specimen.destroyed
	making, destroying []*modelJob
}

type specimen struct {
	generation, destroyed int
	born, idleSince       time.Time
}

type modelCall struct {
	*testkit.Call
	wants  int
	cancel func()
	leases []structures.Lease[*specimen]
}

type modelJob struct {
	generation int
	outcome    chan func() (*specimen, error)
}

func (m *poolModel) block(jobs *[]*modelJob) (*specimen, error) {
	m.pool.Counts() // It would deadlock under the pool's lock.
	job := &modelJob{m.generation, make(chan func() (*specimen, error))}
	m.mu.Lock()
	*jobs = append(*jobs, job)
	m.mu.Unlock()
	return (<-job.outcome)()
}

func pick[T any](m *poolModel, from *[]T) T {
	i := m.IntN(len(*from))
	picked := (*from)[i]
	*from = slices.Delete(*from, i, i+1)
	return picked
}

// start makes a call that may block in Destroy, or raise its panic.
func (m *poolModel) start(f func()) { testkit.Start(func() error { f(); return nil }) }

func (m *poolModel) acquire() {
	ctx, cancel := context.WithCancel(context.Background())
	c := &modelCall{wants: 1 + m.IntN(2)*m.IntN(3), cancel: cancel}
	c.Call = testkit.Start(func() (err error) {
		c.leases, err = m.pool.AcquireN(ctx, c.wants)
		return err
	})
	m.line = append(m.line, c)
}

func (m *poolModel) tryAcquire() {
	lease, ok := m.pool.TryAcquire()
	if require.Equal(m.t, len(m.idle) > 0 && len(m.line) == 0, ok); ok {
		m.lend(lease)
	}
}

func (m *poolModel) lend(lease structures.Lease[*specimen]) {
	next := len(m.idle) - 1
	if m.config.ReuseOldest {
		next = 0
	}
	require.Same(m.t, m.idle[next], lease.Value())
	m.idle, m.lent = slices.Delete(m.idle, next, next+1), append(m.lent, lease)
}

func (m *poolModel) cancel() {
	if len(m.line) > 0 {
		c := pick(m, &m.line)
		c.cancel()
		require.Equal(m.t, context.Canceled, c.Err())
	}
}

func (m *poolModel) giveBack() {
	if len(m.lent) == 0 {
		return
	}
	lease := pick(m, &m.lent)
	if m.IntN(4) == 0 {
		m.condemned++
		m.start(func() { defer lease.Release(); lease.Discard() })
	} else {
		m.shelve(lease.Value())
		m.start(lease.Release)
	}
}

func (m *poolModel) shelve(r *specimen) {
	if r.generation != m.generation || len(m.idle)+len(m.lent) >= m.config.Size || passed(r.born, m.config.MaxLifetime) {
		m.condemned++
		return
	}
	r.idleSince, m.idle = time.Now(), append(m.idle, r)
}

func passed(since time.Time, limit time.Duration) bool {
	return limit > 0 && time.Since(since) >= limit
}

func (m *poolModel) finishCreate() {
	if len(m.making) == 0 {
		return
	}
	job, kind := pick(m, &m.making), m.IntN(8)
	if kind > 1 {
		r := &specimen{generation: job.generation, born: time.Now()}
		m.all = append(m.all, r)
		m.shelve(r)
		job.outcome <- func() (*specimen, error) { return r, nil }
		return
	}
	job.outcome <- func() (*specimen, error) {
		if kind == 0 {
			panic(errDial)
		}
		return nil, errDial
	}
	if len(m.line) > 0 && job.generation == m.generation {
		if kind == 0 {
			require.Equal(m.t, errDial, m.line[0].Panicked())
		} else {
			require.Equal(m.t, errDial, m.line[0].Err())
		}
		m.line = m.line[1:]
	}
}

func (m *poolModel) finishDestroy() {
	if len(m.destroying) == 0 {
		return
	}
	panics := m.IntN(4) == 0
	m.condemned--
	pick(m, &m.destroying).outcome <- func() (*specimen, error) {
		if panics {
			panic("destroy")
		}
		return nil, nil
	}
}

func (m *poolModel) resize() {
	size := 1 + m.IntN(6)
	surplus := min(max(len(m.idle)+len(m.lent)-size, 0), len(m.idle))
	m.config.Size, m.idle, m.condemned = size, m.idle[surplus:], m.condemned+surplus
	m.start(func() { m.pool.Resize(size) })
}

func (m *poolModel) retireAll(call func()) {
	m.generation++
	m.idle, m.condemned = nil, m.condemned+len(m.idle)
	m.start(call)
}

func (m *poolModel) wait() {
	time.Sleep(time.Duration(m.IntN(4)))
	m.condemned += len(m.idle)
	m.idle = slices.DeleteFunc(m.idle, func(r *specimen) bool {
		return passed(r.born, m.config.MaxLifetime) || passed(r.idleSince, m.config.MaxIdleTime)
	})
	m.condemned -= len(m.idle)
}

// settleLine checks the outcome of each call that should have one.
func (m *poolModel) settleLine() (wanted int) {
	var rest []*modelCall
	for _, c := range m.line {
		switch {
		case c.wants > m.config.Size:
			require.ErrorIs(m.t, c.Err(), structures.ErrTooLarge)
		case m.closed:
			require.ErrorIs(m.t, c.Err(), structures.ErrClosed)
		case rest == nil && c.wants <= len(m.idle):
			require.NoError(m.t, c.Err())
			for _, lease := range c.leases {
				m.lend(lease)
			}
		default:
			rest, wanted = append(rest, c), wanted+c.wants
		}
	}
	m.line = rest
	return wanted
}

func (m *poolModel) step(do func()) {
	created := m.pool.Counts()
	do()
	synctest.Wait()
	wanted, c := m.settleLine(), m.pool.Counts()
	require.Equal(m.t,
		[...]int{m.config.Size, len(m.idle), len(m.lent), len(m.making), m.condemned, len(m.line)},
		[...]int{c.Size, c.Idle, c.Lent, c.Creating, c.Destroying, c.Waiting})

	live := len(m.idle) + len(m.lent) + len(m.making) + m.condemned
	begun := func(c structures.PoolCounts) uint64 { return c.Created + c.Failures + uint64(c.Creating) }
	if begun(c) > begun(created) {
		require.LessOrEqual(m.t, live, m.config.Size)
	}
	supply := len(m.idle)
	for _, job := range m.making {
		if job.generation == m.generation {
			supply++
		}
	}
	require.True(m.t, supply >= wanted || live >= m.config.Size, "callers are stranded with room to spare")
}

func TestPoolAgainstAModel(t *testing.T) {
	captureLog(t)
	for seed := range uint64(60) {
		synctest.Test(t, func(t *testing.T) {
			t.Log("seed", seed)
			m := &poolModel{Rand: rand.New(rand.NewPCG(seed, 0)), t: t}
			m.config = structures.PoolConfig[*specimen]{
				Size:   1 + m.IntN(6),
				Create: func(context.Context) (*specimen, error) { return m.block(&m.making) },
				Destroy: func(r *specimen) {
					m.mu.Lock()
					r.destroyed++
					m.mu.Unlock()
					_, _ = m.block(&m.destroying)
				},
				MaxIdleTime: time.Duration(2 * m.IntN(3)),
				MaxLifetime: time.Duration(5 * m.IntN(3)),
				ReuseOldest: seed%2 == 0,
			}
			m.pool = structures.NewPoolWith(m.config)
			finishing := []func(){m.giveBack, m.finishCreate, m.finishDestroy}
			steps := slices.Repeat(append(finishing, m.acquire, m.giveBack, m.finishCreate, m.wait), 4)
			steps = append(steps, m.tryAcquire, m.cancel, m.cancel, m.resize, func() { m.retireAll(m.pool.Reset) })
			for range 250 {
				m.step(steps[m.IntN(len(steps))])
			}
			m.closed = true
			m.step(func() { m.retireAll(m.pool.Close) })
			drain := testkit.Start(func() error { return m.pool.Drain(t.Context()) })
			for len(m.lent)+len(m.making)+m.condemned > 0 {
				require.True(t, drain.Blocked())
				m.step(finishing[m.IntN(len(finishing))])
			}
			require.NoError(t, drain.Err())
			require.NotEmpty(t, m.all)
			for _, r := range m.all {
				require.Equal(t, 1, r.destroyed)
			}
		})
	}
}

// The model takes one step at a time. Here everything happens at once.
func TestPoolUnderConcurrentManagement(t *testing.T) {
	const size, actors, rounds = 4, 12, 100
	type conn struct{ uses, destroyed int } // The race detector sees two owners.
	inEach(t, map[string]bool{"NewPool": false, "NewPoolWith": true}, func(t *testing.T, background bool) {
		var live, attempts atomic.Int32
		create := func(context.Context) (*conn, error) {
			assert.LessOrEqual(t, live.Add(1), int32(size))
			time.Sleep(time.Nanosecond)
			if attempts.Add(1)%5 == 0 {
				live.Add(-1)
				return nil, errDial
			}
			return new(conn), nil
		}
		destroy := func(c *conn) {
			time.Sleep(time.Nanosecond)
			c.destroyed++
			assert.Equal(t, 1, c.destroyed)
			live.Add(-1)
		}
		p := structures.NewPool(size, create, destroy)
		if background {
			p = structures.NewPoolWith(structures.PoolConfig[*conn]{Size: size, Create: create, Destroy: destroy, MaxIdleTime: 4, MaxLifetime: 20})
		}
		var loans atomic.Uint64
		testkit.RunActors(actors, 1, func(a *testkit.Actor) {
			defer p.Close()
			for range rounds {
				switch a.IntN(20) {
				case 0:
					p.Reset()
				case 1:
					p.Resize(1 + a.IntN(size))
				}
				var leases []structures.Lease[*conn]
				_ = a.Attempt(func(ctx context.Context) (err error) { leases, err = p.AcquireN(ctx, 1+a.IntN(2)); return err })
				for _, lease := range leases {
					loans.Add(1)
					lease.Value().uses++
					a.Pause()
					assert.Zero(t, lease.Value().destroyed)
					if a.IntN(4) == 0 {
						lease.Discard()
					}
					lease.Release()
				}
			}
		})
		require.NoError(t, p.Drain(t.Context()))
		c := p.Counts()
		assert.Zero(t, live.Load())
		assert.Equal(t, c.Created, c.Destroyed)
		assert.Equal(t, loans.Load(), c.Loans)
		assert.Greater(t, c.Loans, uint64(rounds))
	})
}
