package main

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"go.uber.org/goleak"

	"github.com/autosynch/monitors/internal/test/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func Example() {
	main()
	// Output:
	// stream 1: 1000000 of 1000000 bytes, done
	// stream 3: 65535 of 1000000 bytes, connection closed
	// stream 5: 1000000 of 1000000 bytes, done
}

func startReserve(ctx context.Context, s *stream, got *int) *testkit.Call {
	return testkit.Start(func() (err error) {
		*got, err = s.reserve(ctx, 100)
		return err
	})
}

func TestBothWindowsMustBeOpen(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var c conn
		var got int
		s := c.open(1, -5)
		call := startReserve(t.Context(), s, &got)
		assert.Equal(t, "stream[1] > 0 && connection > 0 || closed", c.m.Snapshot().Waiters[0].Predicate)
		c.grantConn(30)
		c.grantStream(1, 5)
		assert.True(t, call.Blocked())
		c.grantStream(1, 20)
		assert.NoError(t, call.Err())
		assert.Equal(t, 20, got, "the stream's window")

		c.grantStream(1, 500)
		assert.NoError(t, startReserve(t.Context(), s, &got).Err())
		assert.Equal(t, 10, got, "the rest of the connection's")

		call = startReserve(t.Context(), s, &got)
		assert.True(t, call.Blocked())
		c.grantConn(500)
		assert.NoError(t, call.Err())
		assert.Equal(t, 100, got, "what was asked for")
	})
}

func TestConnectionWindowGoesToTheOldestThatCanUseIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var c conn
		ctx, cancel := context.WithCancel(t.Context())
		stalled := startReserve(t.Context(), c.open(1, 0), new(int))
		cancelled := startReserve(ctx, c.open(3, 100), new(int))
		older := startReserve(t.Context(), c.open(7, 100), new(int))
		younger := startReserve(t.Context(), c.open(5, 100), new(int))
		cancel()
		assert.ErrorIs(t, cancelled.Err(), context.Canceled)
		c.grantConn(100)
		assert.NoError(t, older.Err())
		assert.True(t, younger.Blocked())
		c.close()
		assert.ErrorIs(t, stalled.Err(), errClosed)
		assert.ErrorIs(t, younger.Err(), errClosed)
	})
}

func TestLateUpdateDoesNotReviveAStream(t *testing.T) {
	var c conn
	c.open(1, 10).end()
	c.grantStream(1, 10)
	c.m.Do(func(w *windows) { assert.Zero(t, w.streams.Len()) })
}

func TestUpdatesCostTheSameForManyStreams(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var c conn
		var senders sync.WaitGroup
		c.grantConn(1000)
		for id := range 2000 {
			s := c.open(id, 0)
			senders.Go(func() { _, _ = s.reserve(t.Context(), 1) })
		}
		synctest.Wait()
		before := c.m.Stats()
		c.grantConn(1)
		c.grantStream(1234, 1)
		synctest.Wait()
		after := c.m.Stats()
		assert.Equal(t, 1999, after.Waiting)
		assert.EqualValues(t, 1, after.Wakeups-before.Wakeups)
		assert.Less(t, after.Evaluations-before.Evaluations, uint64(30))
		c.close()
		senders.Wait()
	})
}
