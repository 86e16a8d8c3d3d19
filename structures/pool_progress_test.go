package structures_test

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

// poolSeeds is how many random pools each model of Pool tries.
var poolSeeds = uint64(testkit.Size(60, 1000))

type poolFunction int

const (
	createForCaller poolFunction = iota
	createSpare
	checkIdle
	destroyRetired
	poolFunctions
)

// A poolWorld is the servers behind a pool, in a bubble's time. In a storm, each call
// of Create, Check and Destroy is quick, slow, failing or hung, at random. In a calm,
// each new call succeeds in its usual time, and those that hung go on hanging until
// they are cancelled. The pool must then serve its callers with the slots that are left.
type poolWorld struct {
	t      *testing.T
	pool   *structures.Pool[*link]
	config structures.PoolConfig[*link]
	usual  [poolFunctions]time.Duration

	mu      sync.Mutex // guards the rest, and every link
	random  *rand.Rand
	storm   bool
	mended  chan struct{} // closing it ends the calls that hang
	running [poolFunctions]int
	live    int // resources, from the start of Create to the end of Destroy
}

// A link is a resource, with the times from which its limits count.
type link struct{ born, used, vouchedFor time.Time }

func newPoolWorld(t *testing.T, seed uint64) *poolWorld {
	const ms = time.Millisecond
	w := &poolWorld{t: t, random: rand.New(rand.NewPCG(seed, 1)), storm: true, mended: make(chan struct{})}
	dial := oneOf(w, 10*ms, 100*ms, 700*ms)
	w.usual = [...]time.Duration{dial, dial, oneOf(w, ms, 200*ms, 900*ms), oneOf(w, 0, 950*ms, 2000*ms)}
	c := structures.PoolConfig[*link]{
		Size:        oneOf(w, 1, 2, 2, 3, 4, 10),
		Create:      w.create,
		Destroy:     w.destroy,
		MaxIdleTime: oneOf(w, 0, 0, time.Second, time.Minute),
		MaxLifetime: oneOf(w, 0, 0, 3*time.Second, time.Minute),
		ReuseOldest: oneOf(w, false, true),
		CheckEvery:  oneOf(w, 0, 300*ms, time.Second),
	}
	c.MinIdle = oneOf(w, 0, 0, 1, c.Size)
	c.MaxCreating = oneOf(w, 0, 0, 1, 2)
	if c.CheckEvery > 0 {
		c.Check = w.check
	}
	w.config = c
	w.pool = structures.NewPoolWith(c)
	return w
}

func oneOf[T any](w *poolWorld, choices ...T) T {
	w.mu.Lock()
	defer w.mu.Unlock()
	return choices[w.random.IntN(len(choices))]
}

func (w *poolWorld) locked(f func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	f()
}

// call plays one call of f. A Check that is cancelled finds nothing wrong.
func (w *poolWorld) call(ctx context.Context, f poolFunction) (err error) {
	takes := oneOf(w, time.Millisecond, w.usual[f], w.usual[f], 15*time.Second, forever)
	err = oneOf(w, nil, nil, nil, errDial)
	var mended chan struct{}
	w.locked(func() {
		if w.storm {
			mended = w.mended
		} else {
			takes, err = w.usual[f], nil
		}
		w.running[f]++
		assert.LessOrEqual(w.t, w.running[checkIdle], 1)
		assert.LessOrEqual(w.t, w.running[createForCaller]+w.running[createSpare], w.dialsAtOnce())
	})
	defer w.locked(func() { w.running[f]-- })
	select {
	case <-time.After(takes):
	case <-mended:
	case <-ctx.Done():
		if f == checkIdle {
			return nil
		}
		return ctx.Err()
	}
	return err
}

func (w *poolWorld) dialsAtOnce() int { return cmp.Or(w.config.MaxCreating, w.config.Size) }

func (w *poolWorld) create(ctx context.Context) (*link, error) {
	f := createSpare
	if ctx.Value(callKey{}) != nil {
		f = createForCaller
	}
	w.locked(func() {
		w.live++
		assert.LessOrEqual(w.t, w.live, w.config.Size)
	})
	if err := w.call(ctx, f); err != nil {
		w.locked(func() { w.live-- })
		return nil, err
	}
	now := time.Now()
	return &link{now, now, now}, nil
}

func (w *poolWorld) check(ctx context.Context, l *link) error {
	defer w.locked(func() { l.vouchedFor = time.Now() })
	return w.call(ctx, checkIdle)
}

func (w *poolWorld) destroy(*link) {
	_ = w.call(context.Background(), destroyRetired)
	w.locked(func() { w.live-- })
}

// acquire requires that nothing stale is lent.
func (w *poolWorld) acquire(n int, patience time.Duration) ([]structures.Lease[*link], error) {
	ctx, cancel := context.WithTimeout(context.WithValue(context.Background(), callKey{}, n), patience)
	defer cancel()
	leases, err := w.pool.AcquireN(ctx, n)
	w.locked(func() {
		for _, lease := range leases {
			l := lease.Value()
			assert.False(w.t, passed(l.born, w.config.MaxLifetime), "lent beyond MaxLifetime")
			assert.False(w.t, passed(l.used, w.config.MaxIdleTime), "lent beyond MaxIdleTime")
			assert.False(w.t, n == 1 && passed(l.vouchedFor, 2*w.config.CheckEvery), "lent with its check overdue")
		}
	})
	return leases, err
}

// giveBack ends a lease after a while, in any of the three ways.
func (w *poolWorld) giveBack(lease structures.Lease[*link], after time.Duration) {
	end := oneOf(w, lease.Release, lease.Release, lease.Release, lease.Discard, func() {
		w.locked(func() { w.live-- })
		lease.Hijack()
	})
	time.AfterFunc(after, func() {
		w.locked(func() { lease.Value().used, lease.Value().vouchedFor = time.Now(), time.Now() })
		end()
	})
}

// weatherAStorm has callers come and go, and ends with none in line and nothing lent.
func (w *poolWorld) weatherAStorm() {
	w.locked(func() { w.storm = true })
	for range oneOf(w, 0, 3, 10) {
		n, patience := min(oneOf(w, 1, 1, 2, 10), w.config.Size), oneOf(w, 50*time.Millisecond, time.Second)
		go func() {
			leases, _ := w.acquire(n, patience)
			for _, lease := range leases {
				w.giveBack(lease, oneOf(w, 0, time.Millisecond, time.Second))
			}
		}()
		w.pass(oneOf(w, 0, 20*time.Millisecond, 600*time.Millisecond))
		if oneOf(w, 0, 1, 2, 3, 4, 5) == 0 {
			go w.pool.Reset()
		}
	}
	w.pass(oneOf(w, 2*time.Second, 4100*time.Millisecond))
	w.locked(func() { w.storm = false })
}

// pass lets time go by, and requires that each function under way holds one slot and no more.
func (w *poolWorld) pass(d time.Duration) (running [poolFunctions]int) {
	time.Sleep(d)
	synctest.Wait()
	w.locked(func() { running = w.running })
	c := w.pool.Counts()
	require.Equal(w.t, running[createForCaller]+running[createSpare], c.Creating)
	require.Equal(w.t, running[destroyRetired], c.Destroying, "a slot waits for another's Destroy")
	return running
}

// serveOne requires that a caller for whom there is a slot waits only for its own dial.
// Upkeep has to give way. The pool cannot cancel a Destroy, or an earlier caller's dial.
func (w *poolWorld) serveOne() {
	running := w.pass(0)
	if running[createForCaller]+running[destroyRetired] == w.config.Size || running[createForCaller] == w.dialsAtOnce() {
		return
	}
	bound := w.usual[createForCaller]
	if c := w.pool.Counts(); w.config.Check != nil && c.Idle+c.Creating+c.Destroying == c.Size {
		bound += w.usual[destroyRetired] // It may have to replace one whose check is overdue.
	}
	leases, err := w.acquire(1, bound+1)
	require.NoError(w.t, err, "a caller is not served in the time of its own dial")
	w.giveBack(leases[0], 0)
}

// serveMany requires that AcquireN is served, twice. The resources of the first call come
// back one by one, so that some go stale while the second call waits for the rest.
func (w *poolWorld) serveMany() {
	running := w.pass(0)
	n := min(oneOf(w, 2, 3), w.config.Size-running[createForCaller]-running[destroyRetired])
	atOnce := w.dialsAtOnce() - running[createForCaller]
	if n == 0 || atOnce == 0 {
		return
	}
	making := time.Duration((n+atOnce-1)/atOnce) * w.usual[createForCaller]
	if w.config.MaxIdleTime > 0 && making >= w.config.MaxIdleTime {
		return // NewPoolWith says that this cannot work.
	}
	apart := oneOf(w, 0, 900*time.Millisecond, 1500*time.Millisecond)
	for range 2 {
		leases, err := w.acquire(n, time.Duration(n)*apart+4*(making+w.usual[destroyRetired]))
		require.NoError(w.t, err, "AcquireN is not served")
		for i, lease := range leases {
			w.giveBack(lease, time.Duration(i)*apart)
		}
	}
	w.pass(time.Duration(n) * apart)
}

// mend ends every call that hangs.
func (w *poolWorld) mend() {
	w.locked(func() {
		close(w.mended)
		w.mended = make(chan struct{})
	})
}

// drain requires that upkeep, however busy, lets Drain return.
func (w *poolWorld) drain() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	assert.NoError(w.t, w.pool.Drain(ctx), "Drain does not return")
}

func TestPoolMakesProgress(t *testing.T) {
	for seed := range poolSeeds {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				w := newPoolWorld(t, seed)
				defer func() {
					w.locked(func() { w.storm = false })
					w.mend()
					w.pool.Close()
					w.drain()
					w.locked(func() { assert.Zero(t, w.live) })
				}()
				for range 4 {
					w.weatherAStorm()
					w.serveOne()
					w.serveMany()
					w.mend()
					w.pass(oneOf(w, 0, 3*time.Second))
					w.serveMany()
					w.drain()
				}
			})
		})
	}
}
