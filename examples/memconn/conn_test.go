package main

import (
	"io"
	"math"
	"net"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/autosynch/monitors/internal/test/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func Example() {
	main()
	// Output:
	// client read "hello from memory\n"
	// client waited for more: i/o timeout
	// server read "goodbye, then\n"
}

func startRead(c *conn) *testkit.Call {
	return testkit.Start(func() error { return testkit.ErrorOf(c.Read(make([]byte, 1))) })
}

func startWrite(c *conn, text string) *testkit.Call {
	return testkit.Start(func() error { return testkit.ErrorOf(io.WriteString(c, text)) })
}

func readString(t *testing.T, c *conn, n int) string {
	t.Helper()
	b := make([]byte, n)
	require.NoError(t, testkit.ErrorOf(io.ReadFull(c, b)))
	return string(b)
}

func TestReadWaitsForData(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, b := newConnPair(4)
		read := startRead(a)
		assert.Equal(t, "buffered > 0 || closed || since(readDeadline) >= 0s", a.in.m.Snapshot().Waiters[0].Predicate)
		assert.NoError(t, startWrite(b, "xy").Err())
		assert.NoError(t, read.Err())
		assert.Equal(t, "y", readString(t, a, 1))
	})
}

func TestWritesAreNotInterleaved(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, b := newConnPair(2)
		first, second := startWrite(a, "aaaaaaa"), startWrite(a, "bbbbbbb")
		assert.True(t, first.Blocked())
		assert.Equal(t, "aaaaaaabbbbbbb", readString(t, b, 14))
		assert.NoError(t, first.Err())
		assert.NoError(t, second.Err())
	})
}

func TestDeadlineMovesUnderBlockedCalls(t *testing.T) {
	const first = time.Minute
	for name, c := range map[string]struct{ movedTo, endsAt time.Duration }{
		"earlier":       {30 * time.Second, 30 * time.Second},
		"later":         {time.Hour, time.Hour},
		"into the past": {math.MinInt64, time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				a, _ := newConnPair(1)
				start := time.Now()
				require.NoError(t, a.SetDeadline(start.Add(first)))
				calls := []*testkit.Call{startRead(a), startRead(a), startWrite(a, "under way"), startWrite(a, "in line")}
				time.Sleep(time.Second)
				require.NoError(t, a.SetDeadline(start.Add(c.movedTo)))
				for _, call := range calls {
					assert.ErrorIs(t, call.Err(), os.ErrDeadlineExceeded)
					assert.Equal(t, c.endsAt, time.Since(start))
				}
			})
		})
	}
}

func TestClearingOneDeadlineLeavesTheOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, b := newConnPair(1)
		require.NoError(t, a.SetDeadline(time.Now().Add(time.Minute)))
		read, write := startRead(a), startWrite(a, "xy")
		require.NoError(t, a.SetReadDeadline(time.Time{}))
		time.Sleep(time.Hour)
		assert.ErrorIs(t, write.Err(), os.ErrDeadlineExceeded)
		assert.True(t, read.Blocked())
		assert.NoError(t, startWrite(b, "x").Err())
		assert.NoError(t, read.Err())
	})
}

func TestTimeoutLosesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, b := newConnPair(3)
		require.NoError(t, a.SetWriteDeadline(time.Now().Add(time.Second)))
		n, err := io.WriteString(a, "abcde")
		assert.Equal(t, 3, n)
		assert.ErrorIs(t, err, os.ErrDeadlineExceeded)

		require.NoError(t, b.SetReadDeadline(time.Now()))
		assert.ErrorIs(t, startRead(b).Err(), os.ErrDeadlineExceeded, "although there is data")
		require.NoError(t, b.SetReadDeadline(time.Time{}))
		assert.Equal(t, "abc", readString(t, b, 3))

		assert.ErrorIs(t, startWrite(a, "de").Err(), os.ErrDeadlineExceeded, "although there is room")
		require.NoError(t, a.SetWriteDeadline(time.Time{}))
		assert.NoError(t, startWrite(a, "de").Err())
		assert.Equal(t, "de", readString(t, b, 2))
	})
}

func TestCloseEndsBlockedCallsAtBothEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, b := newConnPair(1)
		own := []*testkit.Call{startRead(a), startWrite(a, "under way"), startWrite(a, "in line")}
		require.NoError(t, a.Close())
		for _, call := range own {
			assert.ErrorIs(t, call.Err(), net.ErrClosed)
		}
		assert.ErrorIs(t, startWrite(b, "x").Err(), io.ErrClosedPipe)

		a, b = newConnPair(1)
		read, underWay, inLine := startRead(b), startWrite(b, "xy"), startWrite(b, "z")
		require.NoError(t, a.Close())
		assert.Equal(t, io.EOF, read.Err())
		assert.ErrorIs(t, underWay.Err(), io.ErrClosedPipe)
		assert.ErrorIs(t, inLine.Err(), io.ErrClosedPipe)

		assert.ErrorIs(t, startRead(a).Err(), net.ErrClosed, "although there is data")
		assert.ErrorIs(t, a.SetDeadline(time.Time{}), net.ErrClosed)
		assert.ErrorIs(t, a.Close(), net.ErrClosed)
	})
}

func TestEOFFollowsTheBufferedData(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, b := newConnPair(8)
		require.NoError(t, startWrite(a, "last").Err())
		require.NoError(t, a.Close())
		var got strings.Builder
		assert.NoError(t, testkit.ErrorOf(io.Copy(&got, b)))
		assert.Equal(t, "last", got.String())
	})
}

func TestEmptyCallsDoNotWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, _ := newConnPair(1)
		underWay := startWrite(a, "xy")
		assert.NoError(t, testkit.ErrorOf(a.Read(nil)))
		assert.NoError(t, testkit.ErrorOf(a.Write(nil)))
		require.NoError(t, a.Close())
		assert.ErrorIs(t, underWay.Err(), net.ErrClosed)
		assert.ErrorIs(t, testkit.ErrorOf(a.Read(nil)), net.ErrClosed)
		assert.ErrorIs(t, testkit.ErrorOf(a.Write(nil)), net.ErrClosed)
	})
}

func TestBufferSizeMustBePositive(t *testing.T) {
	assert.PanicsWithValue(t, "memconn: buffer size must be positive", func() { newConnPair(0) })
}
