package load

import (
	"math"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"
)

// The phases of a run.
const (
	warming uint32 = iota
	measuring
	stopped
)

// warmUpPerGoroutine lets each goroutine grow its stack and wait once.
const warmUpPerGoroutine = 20 * time.Microsecond

// WarmUp returns how long a run goes on before it measures.
func WarmUp(window time.Duration, goroutines int, work time.Duration) time.Duration {
	n := time.Duration(goroutines)
	return window/10 + n*warmUpPerGoroutine + min(n*work, window/4)
}

// A clock moves a run through its phases. Any goroutine may advance it.
type clock struct {
	_        [cacheLine]byte
	phase    atomic.Uint32
	deadline atomic.Int64 // of this phase, since origin
	origin   time.Time
	window   time.Duration
	_        [cacheLine]byte

	mu       sync.Mutex
	readings [stopped + 1]reading // at the start of each phase
}

type reading struct {
	at, cpu        time.Duration
	objects, bytes uint64 // allocated so far
}

const never = math.MaxInt64

func (c *clock) init(window time.Duration) {
	c.origin, c.window = time.Now(), window
	c.deadline.Store(never)
}

// start begins the warm-up, unless it has begun.
func (c *clock) start(goroutines int, work time.Duration) {
	if c.deadline.Load() == never {
		c.readings[warming] = c.read()
		c.deadline.Store(int64(c.readings[warming].at + WarmUp(c.window, goroutines, work)))
	}
}

func (c *clock) now() time.Duration { return time.Since(c.origin) }

func (c *clock) remaining() time.Duration {
	return time.Duration(c.deadline.Load()) - c.now()
}

// advance begins the next phase if it is due.
func (c *clock) advance() {
	if c.remaining() > 0 {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	next := c.phase.Load() + 1
	if next > stopped || c.remaining() > 0 {
		return
	}
	c.readings[next] = c.read()
	c.phase.Store(next)
	if next == measuring {
		c.deadline.Store(int64(c.readings[next].at + c.window))
	}
}

func (c *clock) sleepUntilStopped() {
	for c.phase.Load() != stopped {
		time.Sleep(c.remaining())
		c.advance()
	}
}

// read avoids runtime.ReadMemStats, which would stop the workers.
func (c *clock) read() reading {
	samples := []metrics.Sample{
		{Name: "/gc/heap/allocs:objects"},
		{Name: "/gc/heap/tiny/allocs:objects"},
		{Name: "/gc/heap/allocs:bytes"},
	}
	metrics.Read(samples)
	return reading{
		at:      c.now(),
		cpu:     cpuTime(),
		objects: samples[0].Value.Uint64() + samples[1].Value.Uint64(),
		bytes:   samples[2].Value.Uint64(),
	}
}
