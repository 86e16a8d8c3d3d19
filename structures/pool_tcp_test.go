package structures_test

import (
	"context"
	"io"
	"net"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/structures"
)

// An echoServer keeps its port through a restart, which another process could
// otherwise take. While it is down it hangs up on everybody.
type echoServer struct {
	net.Listener
	handlers sync.WaitGroup

	mu   sync.Mutex
	up   context.Context
	stop context.CancelFunc
}

func newEchoServer(t *testing.T) *echoServer {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	s := &echoServer{Listener: listener}
	s.start()
	s.handlers.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			s.mu.Lock()
			up := s.up
			s.mu.Unlock()
			s.handlers.Go(func() {
				defer conn.Close() //nolint:errcheck // Nothing is buffered.
				defer context.AfterFunc(up, func() { _ = conn.Close() })()
				for b := []byte{0}; ; {
					if _, err := conn.Read(b); err != nil || up.Err() != nil {
						return
					}
					_, _ = conn.Write(b)
				}
			})
		}
	})
	return s
}

func (s *echoServer) start() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.up, s.stop = context.WithCancel(context.Background())
}

func ping(conn net.Conn) error {
	if _, err := conn.Write([]byte{1}); err != nil {
		return err
	}
	_, err := io.ReadFull(conn, []byte{0})
	return err
}

func (s *echoServer) dial(ctx context.Context) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", s.Addr().String())
	if err != nil {
		return nil, err
	}
	if err := ping(conn); err != nil {
		_ = conn.Close()
		return nil, errDial
	}
	return conn, nil
}

func TestPoolOfConnectionsToAServerThatRestarts(t *testing.T) {
	const size = 4
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	server := newEchoServer(t)
	p := structures.NewPoolWith(structures.PoolConfig[net.Conn]{
		Size:        size,
		Create:      server.dial,
		Destroy:     func(conn net.Conn) { assert.NoError(t, conn.Close(), "closed twice") },
		MaxIdleTime: time.Hour,
	})
	call := func() error {
		lease, err := p.Acquire(ctx)
		if err != nil {
			return err
		}
		defer lease.Release()
		err = ping(lease.Value())
		if err != nil {
			lease.Discard()
			p.Reset()
		}
		return err
	}
	crowd := func(check func(error)) {
		var callers sync.WaitGroup
		for range 4 * size {
			callers.Go(func() {
				for range 10 {
					check(call())
				}
			})
		}
		callers.Wait()
		require.NoError(t, p.Drain(ctx))
	}
	succeeds := func(err error) { assert.NoError(t, err) }

	crowd(succeeds)
	assert.LessOrEqual(t, p.Counts().Created, uint64(size))

	// After a quick restart, one failed call rids the pool of every dead connection.
	server.stop()
	server.start()
	assert.Error(t, call())
	crowd(succeeds)

	// In an outage every call fails, and none is left waiting.
	server.stop()
	crowd(func(err error) { assert.Error(t, err) })
	assert.Equal(t, errDial, call())
	server.start()
	crowd(succeeds)

	p.Close()
	require.NoError(t, p.Drain(ctx))
	assert.Equal(t, p.Counts().Created, p.Counts().Destroyed)
	require.NoError(t, server.Close())
	server.handlers.Wait() // Each ends only when the pool has hung up.
	server.stop()
}
