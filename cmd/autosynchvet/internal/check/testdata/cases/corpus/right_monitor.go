package corpus

import (
	"context"
	"log"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

func waitsOnSince() predicate {
	return autosynch.Since(func(s *jobs) time.Time { return s.deadline.Add(time.Second) }).AtLeast(0)
}

func comparesInstants(start time.Time) predicate {
	return autosynch.Func(func(s *jobs) bool { return s.deadline.After(start) })
}

func readsAnAtomicOfTheState() predicate {
	return autosynch.Func(func(s *jobs) bool { return s.done.Load() > 0 })
}

func (q *scheduler) readsTheClockInABody() {
	q.m.Do(func(s *jobs) { s.deadline = time.Now() })
}

func (q *scheduler) buildsBeforeALongLoop(ctx context.Context) error {
	backlog := autosynch.Threshold(func(s *jobs) int { return len(s.pending) })
	for {
		if err := q.m.When(ctx, backlog.Above(0), func(s *jobs) { s.pop() }); err != nil {
			return err
		}
	}
}

func (q *scheduler) buildsInAWorker(sizes chan int) {
	go func() {
		backlog := autosynch.Threshold(func(s *jobs) int { return len(s.pending) })
		for n := range sizes {
			log.Print(q.m.Observe(q.ctx, backlog.AtLeast(n)))
		}
	}()
}

func (q *scheduler) defersAfterTheCheck(ctx context.Context) (string, error) {
	s, err := q.m.EnterWhen(ctx, hasWork)
	if err != nil {
		return "", err
	}
	defer q.m.Exit()
	return s.pop(), nil
}

func (q *scheduler) checksInAHelper(ctx context.Context, must func(error)) {
	s, err := q.m.EnterWhen(ctx, hasWork)
	must(err)
	defer q.m.Exit()
	s.pop()
}

func (q *scheduler) checksInTheDeferredCall(ctx context.Context) error {
	_, err := q.m.EnterWhen(ctx, idle)
	defer func() {
		if err == nil {
			q.m.Exit()
		}
	}()
	return err
}

func (q *scheduler) cannotBeCancelled() string {
	s, _ := q.m.EnterWhen(context.Background(), hasWork)
	defer q.m.Exit()
	return s.pop()
}

func (q *scheduler) outlivesItsContext(ctx context.Context) {
	ctx = context.WithoutCancel(ctx)
	q.m.Observe(ctx, idle)
}

func (q *scheduler) testsTheStateForNil(ctx context.Context) {
	s, _ := q.m.EnterWhen(ctx, hasWork)
	if s == nil {
		return
	}
	defer q.m.Exit()
	s.pop()
}

func (q *scheduler) waitsAsLongAsItMay(ctx context.Context) {
	_ = q.m.Observe(ctx, idle)
	log.Print("stopping")
}

func (q *scheduler) asksTheStateAfterAWait(ctx context.Context) (status string) {
	s := q.m.Enter()
	defer q.m.Exit()
	_ = q.m.WaitUntil(ctx, idle)
	status = "idle"
	if s.running > 0 {
		status = "busy"
	}
	return status
}

func (q *scheduler) stepsOutUnderADeferredExit() {
	s := q.m.Enter()
	defer q.m.Exit()
	for len(s.pending) > 0 {
		job := s.pop()
		q.m.Exit()
		log.Print(process(job))
		s = q.m.Enter()
	}
}

func (q *scheduler) takesAPlaceInLine(ctx context.Context) (string, error) {
	s := q.m.Enter()
	if s.closed {
		q.m.Exit()
		return "", errClosed
	}
	s.running++
	t := &ticket{q: q}
	err := q.m.ExitWhen(ctx, pending.AtLeast(s.running), t)
	return t.job, err
}

func (q *scheduler) queueUp(ctx context.Context, s *jobs) error {
	s.running++
	return q.m.ExitWhen(ctx, hasWork, &careless{q: q})
}

func (q *scheduler) leavesInAHelper(ctx context.Context) error {
	s := q.m.Enter()
	if len(s.pending) == 0 {
		return q.queueUp(ctx, s)
	}
	defer q.m.Exit()
	s.pop()
	return nil
}

func (q *scheduler) servesAValue(ctx context.Context) (job string, err error) {
	err = q.m.Serve(ctx, hasWork, func(s *jobs) { job = s.pop() })
	return job, err
}

func (q *scheduler) waitsInABody(ctx context.Context) (err error) {
	q.m.Do(func(s *jobs) {
		s.closed = true
		err = q.awaitIdle(ctx)
	})
	return err
}

func (q *scheduler) joinsAWaitGroup() {
	q.m.Do(func(s *jobs) {
		var wg sync.WaitGroup
		for i := range s.pending {
			wg.Add(1)
			go func() { defer wg.Done(); log.Print(process(s.pending[i])) }()
		}
		wg.Wait()
	})
}

func (q *scheduler) joinsInADeferredCall() {
	s := q.m.Enter()
	defer q.m.Exit()
	var wg sync.WaitGroup
	defer wg.Wait()
	wg.Go(func() { log.Print(s.pending) })
}

func (q *scheduler) joinsOnAChannel() (err error) {
	q.m.Do(func(s *jobs) {
		result := make(chan error)
		go func() { result <- process(s.pending[0]) }()
		err = <-result
	})
	return err
}

func (q *scheduler) timerEnters() {
	q.m.Do(func(s *jobs) {
		time.AfterFunc(time.Until(s.deadline), func() { q.m.Do((*jobs).expire) })
	})
}

func (q *scheduler) timerHasACopy() {
	q.m.Do(func(s *jobs) {
		job := s.pop()
		time.AfterFunc(time.Second, func() { log.Print(job) })
	})
}

func (q *scheduler) callbacksRunAtOnce() {
	q.m.Do(func(s *jobs) {
		slices.SortFunc(s.pending, func(a, b string) int { return s.owners[a] - s.owners[b] })
		log.Print(retry(func() error { return process(s.pending[0]) }))
	})
}

func (q *scheduler) clonesAMap() (owners map[string]int) {
	q.m.Do(func(s *jobs) { owners = maps.Clone(s.owners) })
	return owners
}

func (q *scheduler) swapsAMap() (owners map[string]int) {
	q.m.Do(func(s *jobs) { owners = s.owners; s.reset() })
	return owners
}

func (q *scheduler) sharesAMapThatNeverChanges() (routes map[string]string) {
	q.m.Do(func(s *jobs) { routes = s.routes })
	return routes
}

func (q *scheduler) allowsHandOff() {
	q.m.Enter()
	q.m.AllowHandOff()
	go q.m.Exit()
}
