package corpus

import (
	"context"
	"log"
	"time"
)

func (p *pipe) readsTheClock() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.mu.Await(func() bool { return p.readable() || time.Now().After(p.deadline) }) // want `reads the clock.*Since`
}

func (p *pipe) readsAContext(ctx context.Context) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.mu.Await(func() bool { return p.readable() || ctx.Err() != nil }) // want `pass it to AwaitContext`
}

func (p *pipe) readsAChannel() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.mu.Await(func() bool { return isClosed(p.done) }) // want `call p.mu.Recheck`
}

func (p *pipe) readsAnAtomic() {
	p.mu.Lock()
	defer p.mu.Unlock()
	aborted := func() bool { return p.aborted.Load() } // want `reads an atomic`
	p.mu.Await(aborted)
}

func (c *conn) closesWithoutRecheck() {
	close(c.done) // Missed: the package has a Recheck for this mutex elsewhere.
}

func (p *pipe) conditionLocks() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.mu.Await(func() bool { return p.err != nil || p.length() > 0 }) // want `uses p.mu, but a condition runs with it held`
}

func (p *pipe) conditionWrites() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.mu.Await(func() bool { p.polls++; return p.readable() }) // want `writes the state`
}

func (p *pipe) conditionIsStale() {
	p.mu.Lock()
	defer p.mu.Unlock()
	n := len(p.buf)
	p.mu.Await(func() bool { return n > 0 }) // want `nothing that this condition reads can change`
}

func (p *pipe) returnsEarly(b []byte) error {
	p.mu.Lock() // want `p.mu.Lock has no Unlock on the path`
	if p.err != nil {
		return p.err
	}
	p.buf = append(p.buf, b...)
	p.mu.Unlock()
	return nil
}

func (p *pipe) thinksAFailedWaitReleases(ctx context.Context) error {
	p.mu.Lock() // want `has no Unlock`
	if err := p.mu.AwaitContext(ctx, p.readable); err != nil {
		return err
	}
	defer p.mu.Unlock()
	p.buf = nil
	return nil
}

func (c *cache) returnsEarlyOnAHit(key string) string {
	c.mu.RLock() // want `has no Unlock`
	if value, ok := c.entries[key]; ok {
		return value
	}
	c.mu.RUnlock()
	return ""
}

func (p *pipe) neverReleases() {
	p.mu.Lock() // Missed: it may mean to return with the mutex.
	p.buf = nil
}

func (p *pipe) continuesWithTheMutex(chunks [][]byte) {
	for _, b := range chunks {
		p.mu.Lock() // want `locks p.mu while it is held`
		if len(b) == 0 {
			continue
		}
		p.buf = append(p.buf, b...)
		p.mu.Unlock()
	}
}

func (p *pipe) callsAMethodThatTakesIt() {
	p.mu.Lock()
	defer p.mu.Unlock()
	log.Print(p.length()) // want `p.length locks p.mu`
}

func (p *pipe) defersTheWrongMethod() {
	p.mu.Lock()
	defer p.mu.Lock() // want `locks p.mu while it is held`
	p.buf = nil
}

func (p *pipe) releasesTwice() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.err != nil {
		p.mu.Unlock() // want `one of them deferred`
		return errClosed
	}
	return nil
}

func (p *pipe) defersBeforeTheCheck() {
	ok := p.mu.TryLock()
	defer p.mu.Unlock() // want `deferred before the result of p.mu.TryLock`
	if ok {
		p.buf = nil
	}
}

func (p *pipe) triesAndReturnsEarly() {
	if !p.mu.TryLock() { // want `has no Unlock`
		return
	}
	if p.err != nil {
		return
	}
	p.mu.Unlock()
}

func (p *pipe) WaitsWithoutTheMutex() {
	p.mu.Await(p.readable) // want `waits without holding p.mu`
}

func (p *pipe) waitsFirst() {
	p.awaitData() // want `waits without holding p.mu`
	p.mu.Lock()
	defer p.mu.Unlock()
	p.buf = nil
}

func (p *pipe) waitsAfterReleasing() {
	p.mu.Lock()
	p.polls++
	p.mu.Unlock()
	p.mu.Await(p.readable) // want `waits without holding p.mu`
}

func (p *pipe) waitsInAGoroutine(ready chan struct{}) {
	go func() { // want `waits without holding p.mu`
		p.mu.Await(p.readable)
		close(ready)
	}()
}

func (p *pipe) ignoresTheError(ctx context.Context) byte {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.mu.AwaitContext(ctx, p.readable) // want `is ignored`
	return p.buf[0]
}

func (p *pipe) discardsTheError(ctx context.Context) {
	p.mu.Lock()
	defer p.mu.Unlock()
	_ = p.mu.AwaitContext(ctx, p.readable) // want `is ignored`
	p.buf = p.buf[1:]
}

func (p *pipe) timerSetsAFlag() {
	p.mu.Lock()
	defer p.mu.Unlock()
	defer time.AfterFunc(time.Second, p.timeOut).Stop() // want `changes p.timedOut later, without p.mu`
	p.mu.Await(func() bool { return p.timedOut })
}

func (p *pipe) goroutineSetsTheError(ctx context.Context) {
	go func() {
		<-ctx.Done()
		p.err = ctx.Err() // want `changes p.err later`
	}()
}

func (p *pipe) returnsAMap() map[int]string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.streams // want `returned past the deferred Unlock`
}

func (c *cache) readsAMapAfterReleasing(key string) string {
	c.mu.RLock()
	entries := c.entries
	c.mu.RUnlock()
	return entries[key] // want `entries is used after leaving`
}

func (c *cache) readerWaitsAsAWriter(version int) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	c.mu.Await(func() bool { return c.version >= version }) // want `does not match the RLock.*use RAwait`
}

func (c *cache) writerReleasesAsAReader() {
	c.mu.Lock()
	defer c.mu.RUnlock() // want `does not match the Lock.*use Unlock`
	c.version++
}

func (c *cache) upgrades(key string) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	if c.entries[key] == "" {
		c.put(key, "new") // want `c.put locks c.mu`
	}
}

func (c *conn) discardsTheErrorAndTakes(ctx context.Context, n int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	_ = c.mu.AwaitContext(ctx, func() bool { return c.window >= n }) // want `is ignored`
	c.window -= n
}
