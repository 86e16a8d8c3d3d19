package cases

import (
	"context"
	"errors"
	"log"

	"github.com/autosynch/monitors/structures"
)

type lender struct {
	pool *structures.Pool[int]
	sem  *structures.Semaphore
	keys structures.KeyedMutex[string]
	kept structures.Lease[int]
	jobs chan int
}

func try(int) error { return ctx.Err() }

func (l *lender) leaksALease(ctx context.Context) error {
	lease, err := l.pool.Acquire(ctx) // want `the lease from l.pool.Acquire is not given back on the path that returns at line \d+`
	if err != nil {
		return err
	}
	if err := try(lease.Value()); err != nil {
		return err
	}
	lease.Release()
	return nil
}

func (l *lender) neverEndsALease() int {
	if lease, ok := l.pool.TryAcquire(); ok { // want `is not given back`
		return lease.Value()
	}
	return 0
}

func (l *lender) dropsLoans(ctx context.Context) error {
	if _, err := l.keys.Lock(ctx, "a"); err != nil { // want `the key from l.keys.Lock is dropped`
		return err
	}
	_, err := l.pool.AcquireN(ctx, 2) // want `is dropped`
	return err
}

func (l *lender) leaksAKey(ctx context.Context, names []string) {
	for _, name := range names {
		unlock, err := l.keys.Lock(ctx, name) // want `the key from l.keys.Lock is not given back before the next round`
		if err != nil {
			return
		}
		if name == "" {
			continue
		}
		unlock()
		return
	}
	panic("no names")
}

func (l *lender) leaksAPermit(ctx context.Context) error {
	if err := l.sem.Acquire(ctx, 1); err != nil { // want `the permit from l.sem.Acquire is not given back`
		return err
	}
	if err := try(1); err != nil {
		return err
	}
	l.sem.Release(1)
	return nil
}

func (l *lender) leaksAPermitOnAHit(cache map[int]int) (int, error) {
	if !l.sem.TryAcquire(1) { // want `is not given back`
		return 0, errors.New("busy")
	}
	if v, ok := cache[1]; ok {
		return v, nil
	}
	defer l.sem.Release(1)
	return 1, try(1)
}

func (l *lender) leaksAPermitBeforeItsGoroutine(ctx context.Context) {
	for job := range l.jobs {
		if l.sem.Acquire(ctx, 1) != nil { // want `is not given back`
			return
		}
		if job == 0 {
			continue
		}
		go func() {
			defer l.sem.Release(1)
			log.Print(job)
		}()
	}
}

func (l *lender) releasesBeforeTheCheck(ctx context.Context) error {
	lease, err := l.pool.Acquire(ctx)
	defer lease.Release() // want `lease.Release comes before the result of l.pool.Acquire is checked`
	if err != nil {
		return err
	}
	unlock, ok := l.keys.TryLock("a")
	defer unlock() // want `comes before the result`
	if !ok {
		return nil
	}
	err = l.sem.Acquire(ctx, 1)
	defer l.sem.Release(1) // want `comes before the result`
	return err
}

func (l *lender) defersBeforeAcquiring(ctx context.Context) error {
	defer l.sem.Release(1) // want `comes before the result`
	if err := l.sem.Acquire(ctx, 1); err != nil {
		return err
	}
	return try(1)
}

func (l *lender) releasesWhatItDidNotGet(ctx context.Context) error {
	if err := l.sem.Acquire(ctx, 1); err != nil {
		l.sem.Release(1) // want `is called where l.sem.Acquire has failed`
		return err
	}
	defer l.sem.Release(1)
	return nil
}

func (l *lender) givesAllBack(ctx context.Context) error {
	lease, err := l.pool.Acquire(ctx)
	if errors.Is(err, structures.ErrClosed) {
		return nil
	} else if err != nil {
		return err
	}
	if err := try(lease.Value()); err != nil {
		lease.Discard()
		return err
	}
	lease.Release()

	unlock, _ := l.keys.TryLock("a")
	if unlock == nil {
		return nil
	}
	defer unlock()
	release, err := l.keys.Lock(context.Background(), "b")
	defer release()
	if err != nil {
		return err
	}
	if l.sem.TryAcquire(1) && maybe() {
		l.sem.Release(1)
	}
	return nil
}

func (l *lender) handsLoansOn(ctx context.Context) (unlock func(), err error) {
	lease, err := l.pool.Acquire(ctx)
	if err != nil {
		return nil, err
	}
	l.kept = lease
	if l.kept, err = l.pool.Acquire(ctx); err != nil {
		return nil, err
	}
	unlock, err = l.keys.Lock(ctx, "a")
	return
}

func (l *lender) cleansUpInADeferredFunction(ctx context.Context) error {
	var unlock func()
	defer func() {
		if unlock != nil {
			unlock()
		}
	}()
	unlock, err := l.keys.Lock(ctx, "a")
	return err
}

func (l *lender) returnsWithAPermit(ctx context.Context) (int, error) {
	if err := l.sem.Acquire(ctx, 1); err != nil {
		return 0, err
	}
	if err := try(1); err != nil {
		l.sem.Release(1)
		return 0, err
	}
	return 1, nil
}

func (l *lender) returnsEarlyWithAPermit(ctx context.Context) (*box, error) {
	if err := l.sem.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	err := try(1)
	if err == nil {
		return new(box), nil
	}
	l.sem.Release(1)
	return nil, err
}

func (l *lender) done() { l.sem.Release(1) }

func (l *lender) passesPermitsOn(ctx context.Context) {
	for l.sem.TryAcquire(1) {
		if maybe() {
			l.done()
			continue
		}
		select {
		case l.jobs <- 1:
			continue
		default:
		}
		l.sem.Release(1)
	}
	for range 3 {
		if l.sem.Acquire(ctx, 1) != nil {
			return
		}
	}
	l.sem.Release(3)
}

func (l *lender) acquiresOnlySometimes(ctx context.Context, exclusive bool) {
	var unlock func()
	if exclusive {
		var err error
		if unlock, err = l.keys.Lock(ctx, "a"); err != nil {
			return
		}
	}
	if exclusive {
		unlock()
	}
}

func (l *lender) stepsOutOfItsPermit(ctx context.Context) error {
	if err := l.sem.Acquire(ctx, 1); err != nil {
		return err
	}
	defer l.sem.Release(1)
	l.sem.Release(1)
	if err := l.sem.Acquire(context.Background(), 1); err != nil {
		return err
	}
	return nil
}

func (l *lender) misusesReadKeys(ctx context.Context) error {
	if unlock, ok := l.keys.TryRLock("a"); ok { // want `the key from l.keys.TryRLock is not given back`
		if maybe() {
			return nil
		}
		unlock()
	}
	unlock, err := l.keys.RLock(ctx, "a")
	defer unlock() // want `comes before the result of l.keys.RLock`
	return err
}
