package corpus

import (
	"context"
	"log"
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/structures"
)

func readsTheClock() predicate {
	return autosynch.Func(func(s *jobs) bool { return time.Since(s.deadline) > 0 }) // want `reads the clock.*autosynch.Since`
}

func readsTheClockInAMethod() predicate {
	return autosynch.Func((*jobs).expired) // want `expired reads the clock`
}

func readsTheClockInSince() *autosynch.SinceExpr[jobs] {
	return autosynch.Since(func(s *jobs) time.Time { return time.Now() }) // want `reads the clock`
}

func (q *scheduler) readsAContext() {
	q.ready = autosynch.Func(func(s *jobs) bool { return s.closed || q.ctx.Err() != nil }) // want `reads a context`
}

func (q *scheduler) selectsOnAContext() {
	q.ready = autosynch.Func(func(s *jobs) bool {
		select {
		case <-q.ctx.Done(): // want `reads a context`
			return true
		default:
			return s.closed
		}
	})
}

func (q *scheduler) readsAChannel() {
	q.ready = autosynch.Func(func(*jobs) bool { return isClosed(q.quit) }) // want `reads a channel`
}

func (q *scheduler) readsAChannelsLength(results chan int) {
	q.ready = autosynch.Func(func(*jobs) bool { return len(results) > 0 }) // want `reads a channel`
}

func (q *scheduler) readsAnAtomic() {
	q.ready = autosynch.Func(func(s *jobs) bool { return s.closed || q.stopping.Load() }) // want `reads an atomic`
}

func readsAGlobalAtomic() predicate {
	return autosynch.Func(func(*jobs) bool { return draining.Load() }) // want `reads an atomic`
}

func (q *scheduler) readsAPlainVariable() (stop func()) {
	stopped := false
	q.ready = autosynch.Func(func(*jobs) bool { return stopped }) // Missed: it may be set only in bodies.
	return func() { stopped = true }
}

func (q *scheduler) entersInAPredicate() {
	q.ready = autosynch.Func(func(*jobs) bool { return q.size() > 0 }) // want `takes a lock`
}

func popsInAPredicate() predicate {
	return autosynch.Func(func(s *jobs) bool { return s.pop() != "" }) // want `writes the state`
}

func (q *scheduler) rebuildsSince(ctx context.Context) error {
	return q.m.Observe(ctx, autosynch.Since(func(s *jobs) time.Time { return s.deadline }).AtLeast(0)) // want `builds a new expression`
}

func (q *scheduler) servesAnUntaggedFunc(ctx context.Context, n int) error {
	enough := autosynch.Func(func(s *jobs) bool { return len(s.pending) >= n }) // want `with Threshold`
	return q.m.Serve(ctx, enough, func(s *jobs) { s.pending = s.pending[n:] })
}

func (q *scheduler) defersBeforeTheCheck(ctx context.Context) (string, error) {
	s, err := q.m.EnterWhen(ctx, hasWork)
	defer q.m.Exit() // want `deferred before the result of q.m.EnterWhen is checked`
	if err != nil {
		return "", err
	}
	return s.pop(), nil
}

func (q *scheduler) defersBeforeTheWait(ctx context.Context) error {
	defer q.m.Exit() // want `deferred before the result`
	_, err := q.m.EnterWhen(ctx, idle)
	return err
}

func (q *scheduler) exitsOnTheErrorPath(ctx context.Context) error {
	s, err := q.m.EnterWhen(ctx, hasWork)
	if err != nil {
		q.m.Exit() // want `q.m.Exit is called where q.m.EnterWhen has failed`
		return err
	}
	s.pop()
	q.m.Exit()
	return nil
}

func (q *scheduler) exitsUnderADeferredExit() error {
	s := q.m.Enter()
	defer q.m.Exit()
	if s.closed {
		q.m.Exit() // want `one of them deferred`
		return errClosed
	}
	return nil
}

func (q *scheduler) forgetsToReturnAfterExit() {
	if q.m.Enter().closed {
		q.m.Exit()
		log.Print("closed")
	}
	q.m.Exit() // want `a second time`
}

func (q *scheduler) exitsInsideDo() {
	q.m.Do(func(s *jobs) {
		job := s.pop()
		q.m.Exit() // want `inside a body`
		log.Print(process(job))
	})
}

func (q *scheduler) exitWhenUnderADeferredExit(ctx context.Context) error {
	q.m.Enter().running++
	defer q.m.Exit()
	return q.m.ExitWhen(ctx, hasWork, &ticket{}) // want `one of them deferred`
}

func (q *scheduler) exitWhenInsideDo(ctx context.Context) (err error) {
	q.m.Do(func(s *jobs) {
		s.running++
		err = q.m.ExitWhen(ctx, hasWork, &ticket{}) // want `inside a body`
	})
	return err
}

func (q *scheduler) exitsAfterExitWhenFails(ctx context.Context) error {
	q.m.Enter().running++
	err := q.m.ExitWhen(ctx, hasWork, &ticket{})
	if err != nil {
		q.m.Exit() // want `a second time`
	}
	return err
}

func (q *scheduler) usesTheStateAfterExitWhen(ctx context.Context) (int, error) {
	s := q.m.Enter()
	if err := q.m.ExitWhen(ctx, hasWork, &ticket{}); err != nil {
		return 0, err
	}
	return s.running, nil // want `used after leaving`
}

func (q *scheduler) ExitWhenFromOutside(ctx context.Context) error {
	return q.m.ExitWhen(ctx, hasWork, &ticket{}) // Missed: a caller may have entered.
}

func (q *scheduler) actionEnters(ctx context.Context) error {
	return q.m.Serve(ctx, hasWork, func(s *jobs) { log.Print(s.pop(), q.size()) }) // want `q.size enters q.m`
}

func (q *scheduler) actionWaits(ctx context.Context) (err error) {
	return q.m.Serve(ctx, hasWork, func(*jobs) { err = q.awaitIdle(ctx) }) // want `uses q.m in an action`
}

type careless struct {
	q    *scheduler
	kept *jobs
}

func (r *careless) Serve(s *jobs) { r.kept = s } // want `kept in r.kept`

func (r *careless) Withdraw(*jobs) { r.q.m.Do((*jobs).expire) } // want `uses r.q.m in an action`

func (r *careless) Describe(s *jobs) string { return s.pop() } // want `Describe must only read`

func (q *scheduler) WaitsFromOutside(ctx context.Context) error {
	return q.m.WaitUntil(ctx, idle) // want `from outside it`
}

func (q *scheduler) waitsAfterDo(ctx context.Context) error {
	q.m.Do((*jobs).expire)
	return q.m.WaitUntil(ctx, idle) // want `from outside it`
}

func (q *scheduler) waitsAfterExit(ctx context.Context) error {
	q.m.Enter().closed = true
	q.m.Exit()
	return q.awaitIdle(ctx) // want `from outside it`
}

func (q *scheduler) ignoresWhen(ctx context.Context) (job string) {
	q.m.When(ctx, hasWork, func(s *jobs) { job = s.pop() }) // want `error of q.m.When is ignored`
	return job
}

func (q *scheduler) ignoresEnterWhen(ctx context.Context) string {
	s, _ := q.m.EnterWhen(ctx, hasWork) // want `is ignored`
	defer q.m.Exit()
	return s.pop()
}

func (q *scheduler) ignoresATimeout() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	q.m.Observe(ctx, idle) // want `is ignored`
}

func ignoresAcquire(ctx context.Context, sem *structures.Semaphore) {
	sem.Acquire(ctx, 1) // want `is ignored`
	defer sem.Release(1)
}

func (q *scheduler) timerHasTheState() {
	q.m.Do(func(s *jobs) {
		time.AfterFunc(time.Second, func() { s.closed = true }) // want `callback that time.AfterFunc runs later`
	})
}

func (q *scheduler) contextHasAMethodOfTheState(ctx context.Context) {
	s := q.m.Enter()
	defer q.m.Exit()
	context.AfterFunc(ctx, s.expire) // want `runs later`
}

func (q *scheduler) hookHasTheState() {
	q.m.Do(func(s *jobs) {
		forget := func() { s.pending = nil }
		q.onClose(forget) // want `callback that q.onClose runs later`
	})
}

func (q *scheduler) joinsAfterTheBody() {
	var wg sync.WaitGroup
	q.m.Do(func(s *jobs) {
		wg.Go(func() { log.Print(s.pending) }) // want `given to a goroutine`
	})
	wg.Wait()
}

func (q *scheduler) mayNotJoin(ctx context.Context) {
	q.m.Do(func(s *jobs) {
		done := make(chan struct{})
		go func() { log.Print(s.pending); close(done) }() // want `given to a goroutine`
		select {
		case <-done:
		case <-ctx.Done():
		}
	})
}

func (q *scheduler) carriesOutAMap() (owners map[string]int) {
	q.m.Do(func(s *jobs) { owners = s.owners }) // want `a map of the state is kept in owners`
	return owners
}

func (q *scheduler) returnsAMap() map[string]int {
	s := q.m.Enter()
	defer q.m.Exit()
	return s.owners // want `returned past the deferred Exit`
}

func (q *scheduler) rangesOverAMapAfterExit() {
	s := q.m.Enter()
	owners := s.owners
	q.m.Exit()
	for job := range owners { // want `owners is used after leaving`
		log.Print(job)
	}
}

func (q *scheduler) copiesTheStateWithItsMap() (copied *jobs) {
	q.m.Do(func(s *jobs) { copied = &jobs{owners: s.owners} }) // want `kept in copied`
	return copied
}

func (q *scheduler) carriesOutASlice() (all []string) {
	q.m.Do(func(s *jobs) { all = s.pending }) // Missed: a slice that only grows may be shared.
	return all
}
