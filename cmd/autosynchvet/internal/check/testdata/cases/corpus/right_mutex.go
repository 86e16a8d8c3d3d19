package corpus

import (
	"context"
	"log"
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

func (p *pipe) Read(ctx context.Context, b []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if err := p.mu.AwaitContext(ctx, p.readable); err != nil {
		return 0, err
	}
	return copy(b, p.buf), p.err
}

func (c *conn) rechecksAChannelAndAnAtomic() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.mu.Await(func() bool { return c.window > 0 || isClosed(c.done) || c.aborted.Load() })
}

func (c *conn) rechecksAtTheDeadline() {
	c.mu.Lock()
	defer c.mu.Unlock()
	defer time.AfterFunc(time.Until(c.deadline), c.wake).Stop()
	c.mu.Await(func() bool { return c.window > 0 || !time.Now().Before(c.deadline) })
}

func (c *conn) rechecksAContext(ctx context.Context) {
	defer context.AfterFunc(ctx, c.mu.Recheck)()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.mu.Await(func() bool { return c.window > 0 || ctx.Err() != nil })
}

func (c *conn) rechecksWithTheMutex() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.abort()
}

func (p *pipe) readsWhatChangesUnderTheMutex() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.mu.Await(func() bool { return isClosed(p.flushed) || p.size.Load() > 0 })
}

func (p *pipe) conditionKeepsWhatItFound(id int) (name string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.mu.Await(func() (ok bool) { name, ok = p.streams[id]; return ok })
	return name
}

func awaitsALocal() {
	var mu autosynch.Mutex
	done := false
	go func() { mu.Lock(); done = true; mu.Unlock() }()
	mu.Lock()
	mu.Await(func() bool { return done })
	mu.Unlock()
}

func (p *pipe) isCalledWithTheMutex() byte {
	p.awaitData()
	return p.buf[0]
}

// AwaitError is for callbacks, which run with p.mu held.
func (p *pipe) AwaitError() { p.mu.Await(func() bool { return p.err != nil }) }

func (p *pipe) begin() []byte {
	p.mu.Lock()
	p.awaitData()
	return p.buf
}

func (p *pipe) beginIfOpen() error {
	p.mu.Lock()
	if p.err != nil {
		p.mu.Unlock()
		return errClosed
	}
	return nil
}

func (p *pipe) beginIfReadable() bool {
	p.mu.Lock()
	if p.readable() {
		return true
	}
	p.mu.Unlock()
	return false
}

func (p *pipe) end() { p.polls++; p.mu.Unlock() }

func (p *pipe) beginsAndEndsInHelpers() error {
	p.begin()
	p.end()
	if err := p.beginIfOpen(); err != nil {
		return err
	}
	defer p.end()
	p.awaitData()
	return nil
}

func (p *pipe) returnsItsRelease() func() {
	p.mu.Lock()
	return p.mu.Unlock
}

func (p *pipe) withoutTheMutex(f func()) {
	p.mu.Unlock()
	defer p.mu.Lock()
	f()
}

func (p *pipe) stepsOutInAHelper() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.withoutTheMutex(func() { log.Print(p.length()) })
	p.awaitData()
}

func (p *pipe) stepsOutForIO() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	text := string(p.buf)
	p.mu.Unlock()
	defer p.mu.Lock()
	return process(text)
}

type group struct {
	mu   *autosynch.Mutex // the caller's
	left int
}

func (g *group) Wait() { g.mu.Await(func() bool { return g.left == 0 }) }

func release(mu *autosynch.Mutex) { mu.Unlock() }

func (p *pipe) passesAPointer() {
	p.mu.Lock()
	if p.err != nil {
		release(&p.mu)
		return
	}
	p.mu.Unlock()
}

func (p *pipe) takesItBackAsALocker(l sync.Locker) {
	p.mu.Lock()
	p.mu.Unlock()
	l.Lock()
	p.awaitData()
	p.mu.Unlock()
}

func (p *pipe) keepsACond(cond *sync.Cond) {
	p.mu.Lock()
	for !p.readable() {
		cond.Wait()
	}
	p.mu.Unlock()
}

func (p *pipe) releasesOnOneOfTwoTests(early bool) {
	p.mu.Lock()
	if early {
		p.mu.Unlock()
	}
	log.Print("writing")
	if !early {
		p.mu.Unlock()
	}
}

func (p *pipe) remembersThatItReleased() {
	p.mu.Lock()
	held := true
	defer func() {
		if held {
			p.mu.Unlock()
		}
	}()
	if p.err != nil {
		return
	}
	held = false
	p.mu.Unlock()
	log.Print(p.length())
}

func (p *pipe) triesFirst() {
	if !p.mu.TryLock() {
		log.Print("contended")
		p.mu.Lock()
	}
	defer p.mu.Unlock()
	p.awaitData()
}

func (p *pipe) handsOff() {
	p.mu.Lock()
	go func() {
		defer p.mu.Unlock()
		p.awaitData()
		p.buf = nil
	}()
}

func (p *pipe) waitsBriefly(ctx context.Context) int {
	p.mu.Lock()
	defer p.mu.Unlock()
	_ = p.mu.AwaitContext(ctx, p.readable)
	return len(p.buf)
}

func (p *pipe) timerTakesTheMutex() {
	time.AfterFunc(time.Second, func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.timedOut = true
	})
}

func (p *pipe) takesTheMapAway() map[int]string {
	p.mu.Lock()
	streams := p.streams
	p.streams = nil
	p.mu.Unlock()
	return streams
}

func (p *pipe) movesTo(other *pipe) {
	p.mu.Lock()
	defer p.mu.Unlock()
	other.mu.Lock()
	defer other.mu.Unlock()
	other.buf, p.buf = p.buf, nil
}

func (c *cache) waitsAsAReader(ctx context.Context, version int) error {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.mu.RAwaitContext(ctx, func() bool { return c.version >= version })
}

func (c *cache) readsThenWrites(key string) string {
	c.mu.RLock()
	if value, ok := c.entries[key]; ok {
		c.mu.RUnlock()
		return value
	}
	c.mu.RUnlock()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries[key] = "new"
	return "new"
}

func (c *cache) choosesAMode(write bool) {
	if write {
		c.mu.Lock()
	} else {
		c.mu.RLock()
	}
	log.Print(c.version)
	if write {
		c.mu.Unlock()
	} else {
		c.mu.RUnlock()
	}
}

type Counter struct {
	autosynch.Mutex
	n int
}

func (c *Counter) AwaitZero() { c.Await(func() bool { return c.n == 0 }) }

func (p *pipe) lingers(ctx context.Context) byte {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.awaitData()
	linger, cancel := context.WithTimeout(ctx, time.Millisecond)
	defer cancel()
	_ = p.mu.AwaitContext(linger, func() bool { return len(p.buf) >= 100 })
	first := p.buf[0]
	p.buf = nil
	return first
}

func (p *pipe) lingersForAsLongAsItIsTold(linger context.Context) []byte {
	p.mu.Lock()
	defer p.mu.Unlock()
	_ = p.mu.AwaitContext(linger, func() bool { return len(p.buf) >= 100 })
	n := min(len(p.buf), 100)
	batch := p.buf[:n]
	p.buf = p.buf[n:]
	p.polls -= n
	return batch
}

type timed struct {
	watched, ticked autosynch.Mutex
	ticker          *time.Ticker
}

func (t *timed) rechecksAtAContextsDeadline(ctx context.Context, deadline time.Time) {
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	go func() {
		<-ctx.Done()
		t.watched.Recheck()
	}()
	t.watched.Await(func() bool { return !time.Now().Before(deadline) })
}

func (t *timed) rechecksAtEachTick() {
	for range t.ticker.C {
		t.ticked.Recheck()
	}
}

func (t *timed) reliesOnTheTicks(deadline time.Time) {
	t.ticked.Await(func() bool { return time.Now().After(deadline) })
}
