package structures_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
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
// call. Create, Check and Destroy block until a step ends them, in any order.
type poolModel struct {
	*rand.Rand
	t      *testing.T
	pool   *structures.Pool[*specimen]
	made   chan struct{} // closed once pool is set
	config structures.PoolConfig[*specimen]

	all, idle  []*specimen
	lent       []structures.Lease[*specimen]
	line       []*modelCall
	condemned  int
	generation int
	closed     bool
	checked    *specimen // under Check
	failing    bool      // the last Create to end failed, so spares may pause
	gaveWay    bool      // a cancelled spare has ended since the last Create began
	waited     time.Duration

	mu                           sync.Mutex // guards the rest, and specimen.destroyed
	making, checking, destroying []*modelJob
}

type specimen struct {
	generation, destroyed int
	hijacked              bool
	born, idleSince       time.Time
	uncheckedSince        time.Time
}

type modelCall struct {
	*testkit.Call
	wants  int
	since  time.Time
	cancel func()
	leases []structures.Lease[*specimen]

	waits      bool // it could not be served on arrival
	try        int  // how often it has had to start over
	regrouping bool // it has started over, and waits for room
}

type modelJob struct {
	ctx        context.Context
	subject    *specimen
	generation int
	outcome    chan func() (*specimen, error)
	seen       bool // it began before the present step
	disowned   bool // its caller has started over since
	mayStandIn bool // it began in place of a caller's dial, and then need not give way
}

type callKey struct{}

// owner returns the call that a Create was started for, or nil.
func (j *modelJob) owner() *modelCall {
	c, _ := j.ctx.Value(callKey{}).(*modelCall)
	return c
}

func (m *poolModel) block(ctx context.Context, jobs *[]*modelJob, subject *specimen) (*specimen, error) {
	<-m.made
	m.pool.Counts() // It would deadlock under the pool's lock.
	job := &modelJob{ctx: ctx, subject: subject, generation: m.generation, outcome: make(chan func() (*specimen, error))}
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
	c := &modelCall{wants: 1 + m.IntN(2)*m.IntN(3), since: time.Now(), cancel: cancel}
	if c.wants <= m.config.Size {
		m.retireStale(c.wants)
	}
	c.waits = len(m.line) > 0 || c.wants > len(m.available())
	c.Call = testkit.Start(func() (err error) {
		c.leases, err = m.pool.AcquireN(context.WithValue(ctx, callKey{}, c), c.wants)
		return err
	})
	m.line = append(m.line, c)
}

func (m *poolModel) tryAcquire() {
	m.retireStale(1)
	lease, ok := m.pool.TryAcquire()
	require.Equal(m.t, len(m.available()) > 0 && len(m.line) == 0, ok)
	if ok {
		m.lend(lease)
	}
}

func without[T comparable](all []T, one T) []T {
	return slices.DeleteFunc(slices.Clone(all), func(t T) bool { return t == one })
}

func (m *poolModel) available() []*specimen { return without(m.idle, m.checked) }

func (m *poolModel) isOverdue(r *specimen) bool {
	return r != m.checked && passed(r.uncheckedSince, 2*m.config.CheckEvery)
}

func (m *poolModel) fresh() []*specimen { return slices.DeleteFunc(m.available(), m.isOverdue) }

func (m *poolModel) lend(lease structures.Lease[*specimen]) {
	next := lease.Value()
	switch fresh := m.fresh(); {
	case len(fresh) == 0: // retireStale has left the overdue ones to this caller.
		require.Contains(m.t, m.available(), next)
	case m.config.ReuseOldest:
		require.Same(m.t, fresh[0], next)
	default:
		require.Same(m.t, fresh[len(fresh)-1], next)
	}
	m.idle, m.lent = without(m.idle, next), append(m.lent, lease)
}

// leave requires that c has returned.
func (m *poolModel) leave(c *modelCall) *modelCall {
	require.False(m.t, c.Blocked())
	m.line = without(m.line, c)
	m.waited += time.Since(c.since)
	return c
}

func (m *poolModel) cancel() {
	if len(m.line) > 0 {
		c := m.line[m.IntN(len(m.line))]
		c.cancel()
		require.Equal(m.t, context.Canceled, m.leave(c).Err())
	}
}

func (m *poolModel) giveBack() {
	if len(m.lent) == 0 {
		return
	}
	lease := pick(m, &m.lent)
	switch m.IntN(8) {
	case 0, 1:
		m.condemned++
		m.start(func() { defer lease.Release(); lease.Discard() })
	case 2:
		defer lease.Release()
		r := lease.Value()
		r.hijacked = true
		require.Same(m.t, r, lease.Hijack())
	default:
		m.shelve(lease.Value())
		m.start(lease.Release)
	}
}

func (m *poolModel) shelve(r *specimen) {
	if r.generation != m.generation || len(m.idle)+len(m.lent) >= m.config.Size || passed(r.born, m.config.MaxLifetime) {
		m.condemned++
		return
	}
	r.idleSince, r.uncheckedSince = time.Now(), time.Now()
	m.idle = append(m.idle, r)
}

func passed(since time.Time, limit time.Duration) bool {
	return limit > 0 && time.Since(since) >= limit
}

func (m *poolModel) finishCreate() { m.endCreate(m.IntN(8)) }

// endCreate has a Create panic if kind is 0, fail if it is 1, and otherwise succeed.
func (m *poolModel) endCreate(kind int) {
	if len(m.making) == 0 {
		return
	}
	job := pick(m, &m.making)
	cancelled := job.ctx.Err() != nil
	if job.generation == m.generation {
		m.failing = kind <= 1 || cancelled && m.failing
		m.gaveWay = m.gaveWay || cancelled
	}
	if kind > 1 {
		r := &specimen{generation: job.generation, born: time.Now()}
		m.all = append(m.all, r)
		if cancelled || len(m.line) > 0 && m.line[0].regrouping && len(m.available())+1 < m.line[0].wants {
			m.condemned++
		} else {
			m.shelve(r)
		}
		job.outcome <- func() (*specimen, error) { return r, nil }
		return
	}
	job.outcome <- func() (*specimen, error) {
		if kind == 0 {
			panic(errDial)
		}
		return nil, errDial
	}
	if c := job.owner(); slices.Contains(m.line, c) && job.generation == m.generation {
		if kind == 0 {
			require.Equal(m.t, errDial, m.leave(c).Panicked())
		} else {
			require.Equal(m.t, errDial, m.leave(c).Err())
		}
	}
}

func (m *poolModel) finishCheck() {
	if len(m.checking) == 0 {
		return
	}
	r, kind := m.checked, m.IntN(8)
	m.checked, r.uncheckedSince = nil, time.Now()
	if kind <= 1 && slices.Contains(m.idle, r) {
		m.idle = without(m.idle, r)
		m.condemned++
	}
	pick(m, &m.checking).outcome <- func() (*specimen, error) {
		switch kind {
		case 0:
			panic("check")
		case 1:
			return nil, errDial
		}
		return nil, nil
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
	m.failing = false
	m.idle, m.condemned = nil, m.condemned+len(m.idle)
	m.start(call)
}

// tick lets the least time pass.
func tick() { time.Sleep(time.Nanosecond) }

// retireStale drops what must not be lent. If the first in line loses one resource, it
// loses all, and starts over.
func (m *poolModel) retireStale(wanted int) {
	var first *modelCall
	tooFew := len(m.fresh()) < wanted
	if len(m.line) > 0 && m.line[0].waits {
		first = m.line[0]
		tooFew = first.try < 2 || first.regrouping
	}
	idle, available := len(m.idle), len(m.available())
	m.idle = slices.DeleteFunc(m.idle, func(r *specimen) bool {
		return tooFew && m.isOverdue(r) || passed(r.born, m.config.MaxLifetime) || passed(r.idleSince, m.config.MaxIdleTime)
	})
	if first != nil && len(m.available()) < min(available, first.wants) {
		m.idle = nil
		if !first.regrouping {
			first.regrouping = true
			first.try++
			for _, job := range m.making {
				job.disowned = job.disowned || job.seen && job.owner() == first
			}
		}
	}
	m.condemned += idle - len(m.idle)
}

func (m *poolModel) wait() {
	for range m.IntN(4) {
		m.step(tick)
	}
}

// settleLine checks the outcome of each call that should have one.
func (m *poolModel) settleLine() {
	for _, c := range m.line {
		switch {
		case c.wants > m.config.Size:
			require.ErrorIs(m.t, m.leave(c).Err(), structures.ErrTooLarge)
		case m.closed:
			require.ErrorIs(m.t, m.leave(c).Err(), structures.ErrClosed)
		}
	}
	m.retireStale(0)
	for len(m.line) > 0 && m.line[0].wants <= len(m.available()) {
		c := m.leave(m.line[0])
		require.NoError(m.t, c.Err())
		for _, lease := range c.leases {
			m.lend(lease)
		}
	}
}

func (m *poolModel) live() int { return len(m.idle) + len(m.lent) + len(m.making) + m.condemned }

func (m *poolModel) step(do func()) {
	before := m.pool.Counts()
	do()
	synctest.Wait()
	m.settleLine()
	c := m.pool.Counts()
	require.Equal(m.t,
		[...]int{m.config.Size, len(m.idle), len(m.lent), len(m.making), m.condemned, len(m.line), int(m.waited)},
		[...]int{c.Size, c.Idle, c.Lent, c.Creating, c.Destroying, c.Waiting, int(c.WaitTime)})

	begun := func(c structures.PoolCounts) uint64 { return c.Created + c.Failures + uint64(c.Creating) }
	if begun(c) > begun(before) {
		require.LessOrEqual(m.t, m.live(), m.config.Size)
		require.False(m.t, m.closed)
	}
	m.followChecks()
	m.checkDials()
	m.checkSnapshot()
}

func (m *poolModel) followChecks() {
	require.LessOrEqual(m.t, len(m.checking), 1)
	isDue := func(r *specimen) bool { return passed(r.uncheckedSince, m.config.CheckEvery) }
	if len(m.checking) == 0 {
		require.False(m.t, len(m.line) == 0 && slices.ContainsFunc(m.idle, isDue), "a check is overdue")
		return
	}
	job := m.checking[0]
	if m.checked == nil {
		m.checked = job.subject
		require.True(m.t, slices.Contains(m.idle, m.checked) && isDue(m.checked) && len(m.line) == 0)
	}
	if len(m.line) > 0 || !slices.Contains(m.idle, m.checked) {
		require.Error(m.t, job.ctx.Err(), "a check is in the way")
	}
}

// checkDials requires that, while there is room, nobody depends on another's dial, and
// that spares have only what callers leave.
func (m *poolModel) checkDials() {
	dials := make(map[*modelCall]int) // those that are counted on; spares are under nil
	begun, yielding, inTheWay := 0, 0, 0
	for _, job := range m.making {
		switch cancelled := job.ctx.Err() != nil; {
		case job.generation != m.generation:
			require.True(m.t, cancelled)
		case cancelled:
			require.Nil(m.t, job.owner(), "a caller's dial is cancelled")
			yielding++
		case !job.disowned:
			dials[job.owner()]++
		}
		if !job.seen {
			begun++
			job.mayStandIn = m.gaveWay
		}
		if job.owner() == nil && job.ctx.Err() == nil && !job.mayStandIn {
			inTheWay++
		}
		job.seen = true
	}
	m.gaveWay = m.gaveWay && begun == 0
	require.LessOrEqual(m.t, dials[nil], m.config.MinIdle)
	require.LessOrEqual(m.t, len(m.making), cmp.Or(m.config.MaxCreating, math.MaxInt))

	shortage, idle, room := 0, len(m.available()), m.config.Size-m.live()
	for _, c := range m.line {
		shortage += max(c.wants-idle-dials[c], 0)
		idle = 0
	}
	require.True(m.t, inTheWay == 0 || yielding >= shortage, "a spare is in a caller's way")
	if len(m.line) > 0 && m.line[0].regrouping {
		first := m.line[0]
		first.regrouping = first.wants-len(m.available())-dials[first] > room
		if first.regrouping {
			require.Zero(m.t, begun, "the room is not kept for the first in line")
			return
		}
	}
	if room <= 0 || m.closed || m.config.MaxCreating > 0 && len(m.making) == m.config.MaxCreating {
		return
	}
	require.Zero(m.t, shortage, "a caller is stranded with room to spare")
	require.True(m.t, m.failing || len(m.idle)+dials[nil] >= m.config.MinIdle, "spares are missing")
}

func (m *poolModel) checkSnapshot() {
	s := m.pool.Snapshot()
	require.NotContains(m.t, s.String(), "<panic")
	texts := slices.DeleteFunc(waiterTexts(s), func(text string) bool { return strings.HasPrefix(text, "drains") })
	require.Len(m.t, texts, len(m.line))
	for i, c := range m.line {
		require.True(m.t, strings.HasPrefix(texts[i], fmt.Sprint("wants ", c.wants)), texts[i])
	}
	if testkit.Checking {
		require.Len(m.t, s.Holders, len(m.lent))
	}
}

// serveEverybody has the world behave: leases come back one by one, and all that was
// under way ends well each nanosecond, which is within any limit. The line must empty.
func (m *poolModel) serveEverybody() {
	for rounds := 10 * (len(m.line) + len(m.lent)); len(m.line) > 0; rounds-- {
		require.Positive(m.t, rounds, "the line makes no progress")
		m.step(m.giveBack)
		m.step(m.finishCheck)
		for len(m.destroying) > 0 {
			m.step(m.finishDestroy)
		}
		m.step(tick)
		for range len(m.making) {
			m.step(func() { m.endCreate(2) })
		}
		for m.config.MaxCreating > 0 && len(m.making) > 0 {
			m.step(func() { m.endCreate(2) })
		}
	}
}

func TestPoolAgainstAModel(t *testing.T) {
	captureLog(t)
	for seed := range poolSeeds {
		synctest.Test(t, func(t *testing.T) {
			t.Log("seed", seed)
			m := &poolModel{Rand: rand.New(rand.NewPCG(seed, 0)), t: t, made: make(chan struct{})}
			m.config = structures.PoolConfig[*specimen]{
				Size:   1 + m.IntN(6),
				Create: func(ctx context.Context) (*specimen, error) { return m.block(ctx, &m.making, nil) },
				Destroy: func(r *specimen) {
					m.mu.Lock()
					r.destroyed++
					m.mu.Unlock()
					_, _ = m.block(context.Background(), &m.destroying, r)
				},
				MaxIdleTime: time.Duration(2 * m.IntN(3)),
				MaxLifetime: time.Duration(5 * m.IntN(3)),
				ReuseOldest: seed%2 == 0,
			}
			if seed%3 == 0 {
				m.config.MinIdle = 1 + m.IntN(m.config.Size)
			}
			if seed%7 < 2 {
				m.config.MaxCreating = 1 + m.IntN(2)
			}
			if seed%5 < 2 {
				m.config.CheckEvery = time.Duration(1 + m.IntN(2))
				m.config.Check = func(ctx context.Context, r *specimen) error { return testkit.ErrorOf(m.block(ctx, &m.checking, r)) }
			}
			m.pool = structures.NewPoolWith(m.config)
			close(m.made)
			synctest.Wait()
			finishing := []func(){m.giveBack, m.finishCreate, m.finishCheck, m.finishDestroy}
			steps := slices.Repeat(append(finishing, m.acquire, m.giveBack, m.finishCreate, m.wait), 4)
			steps = append(steps, m.tryAcquire, m.cancel, m.cancel, m.resize, func() { m.retireAll(m.pool.Reset) })
			for range 250 {
				m.step(steps[m.IntN(len(steps))])
			}
			if seed%4 < 2 { // The others close under waiters.
				m.serveEverybody()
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
				require.Equal(t, r.hijacked, r.destroyed == 0)
				require.LessOrEqual(t, r.destroyed, 1)
			}
		})
	}
}

// The model takes one step at a time. Here everything happens at once.
func TestPoolUnderConcurrentManagement(t *testing.T) {
	const size, actors, rounds = 4, 12, 100
	type conn struct{ uses, destroyed int } // The race detector sees two owners.
	type kind struct{ background, upkeep bool }
	inEach(t, map[string]kind{"NewPool": {}, "NewPoolWith": {true, false}, "upkeep": {true, true}}, func(t *testing.T, kind kind) {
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
		config := structures.PoolConfig[*conn]{Size: size, Create: create, Destroy: destroy, MaxIdleTime: 4, MaxLifetime: 20}
		if kind.upkeep {
			config.MinIdle, config.MaxCreating, config.LifetimeJitter, config.CheckEvery = 2, 2, 10, 1
			config.Check = func(ctx context.Context, c *conn) error {
				c.uses++
				time.Sleep(time.Nanosecond)
				assert.Zero(t, c.destroyed)
				return ctx.Err()
			}
		}
		if kind.background {
			p = structures.NewPoolWith(config)
		}
		var loans, hijacked atomic.Uint64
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
					switch a.IntN(8) {
					case 0, 1:
						lease.Discard()
					case 2:
						live.Add(-1)
						hijacked.Add(1)
						lease.Hijack().uses++
					}
					lease.Release()
				}
			}
		})
		require.NoError(t, p.Drain(t.Context()))
		c := p.Counts()
		assert.Zero(t, live.Load())
		assert.Equal(t, c.Created, c.Destroyed+hijacked.Load())
		assert.Equal(t, loans.Load(), c.Loans)
		assert.Greater(t, c.Loans, uint64(rounds))
	})
}
