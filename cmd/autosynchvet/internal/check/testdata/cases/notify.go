package cases

import (
	"context"
	"time"

	"github.com/autosynch/monitors/structures"
)

func notifiesInALoop(ctx context.Context, tick <-chan time.Time, mark *structures.Watermark[int]) {
	for maybe() {
		select {
		case <-m.Notify(ctx, closed): // want `m.Notify leaves a request behind in each round`
			return
		case <-tick:
		}
	}
	for v := range 9 {
		reached := mark.Notify(context.Background(), v) // want `mark.Notify leaves a request behind`
		select {
		case <-reached:
		default:
			continue
		}
	}
	for {
		round, cancel := context.WithCancel(ctx)
		defer cancel()
		select {
		case <-m.Notify(round, closed): // want `leaves a request behind`
		case <-tick:
			break
		}
	}
}

func notifiesWithoutPilingUp(ctx context.Context, tick <-chan time.Time, all []context.Context) {
	for maybe() {
		round, cancel := context.WithCancel(ctx)
		select {
		case <-m.Notify(round, closed):
		case <-tick:
		}
		cancel()
	}
	for _, each := range all {
		select {
		case <-m.Notify(each, closed):
		case <-tick:
		}
	}
	for ready := m.Notify(ctx, closed); maybe(); {
		select {
		case <-ready:
			ready = m.Notify(ctx, closed)
		case <-tick:
		}
	}
	for range 3 {
		<-m.Notify(ctx, closed)
	}
loop:
	for {
		select {
		case <-m.Notify(ctx, closed):
		case <-tick:
			break loop
		case <-ctx.Done():
		}
	}
	for {
		ready := m.Notify(ctx, closed)
		for waiting := true; waiting; {
			select {
			case <-ready:
				waiting = false
			case <-tick:
			}
		}
	}
}
