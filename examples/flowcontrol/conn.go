package main

import (
	"context"
	"errors"

	"github.com/autosynch/monitors/autosynch"
)

var errClosed = errors.New("connection closed")

// windows holds how many bytes the peer is ready for. As in HTTP/2, a window
// can be negative.
type windows struct {
	streams    autosynch.Table[int, int] // by stream ID
	connection int
	closed     bool
}

var (
	streamWindow = autosynch.ThresholdTable(func(w *windows) *autosynch.Table[int, int] { return &w.streams }).Named("stream")
	connWindow   = autosynch.Threshold(func(w *windows) int { return w.connection }).Named("connection")
	closed       = autosynch.Func(func(w *windows) bool { return w.closed }).Named("closed")
)

// A conn shares one connection's window among its streams. The zero conn has no
// window yet.
type conn struct {
	m autosynch.Monitor[windows]
}

type stream struct {
	conn    *conn
	id      int
	canSend autosynch.Predicate[windows]
}

func (c *conn) open(id, window int) *stream {
	c.m.Do(func(w *windows) { w.streams.Set(id, window) })
	// A predicate on a table allocates, so each stream builds its own just once.
	canSend := streamWindow.At(id).Above(0).And(connWindow.Above(0)).Or(closed)
	return &stream{conn: c, id: id, canSend: canSend}
}

// reserve waits until both windows are open, and takes from 1 to want bytes
// from them. want must be positive.
func (s *stream) reserve(ctx context.Context, want int) (int, error) {
	w, err := s.conn.m.EnterWhen(ctx, s.canSend)
	if err != nil {
		return 0, err
	}
	defer s.conn.m.Exit()
	if w.closed {
		return 0, errClosed
	}
	own := w.streams.Get(s.id)
	n := min(want, own, w.connection)
	w.streams.Set(s.id, own-n)
	w.connection -= n
	return n, nil
}

// end forgets a stream that has nothing more to send.
func (s *stream) end() {
	s.conn.m.Do(func(w *windows) { w.streams.Delete(s.id) })
}

// grantStream is a WINDOW_UPDATE for one stream, which may have ended by now.
// The table records the key, so the monitor looks at that stream's waiter alone.
func (c *conn) grantStream(id, n int) {
	c.m.Do(func(w *windows) {
		if own, ok := w.streams.Lookup(id); ok {
			w.streams.Set(id, own+n)
		}
	})
}

// grantConn is a WINDOW_UPDATE for the connection. Streams that have a window of
// their own wake one by one, oldest first, for as long as it lasts.
func (c *conn) grantConn(n int) {
	c.m.Do(func(w *windows) { w.connection += n })
}

func (c *conn) close() {
	c.m.Do(func(w *windows) { w.closed = true })
}
