package main

import (
	"cmp"
	"net"
	"time"
)

// A conn is a [net.Conn] that reads from one pipe and writes to another.
type conn struct{ in, out pipe }

// newConnPair returns the two ends of a connection that buffers size bytes each
// way. It panics unless size is positive.
func newConnPair(size int) (a, b *conn) {
	if size <= 0 {
		panic("memconn: buffer size must be positive")
	}
	there, back := newPipe(size), newPipe(size)
	return &conn{in: back, out: there}, &conn{in: there, out: back}
}

// Read returns io.EOF once the peer has closed and all that it wrote is read.
func (c *conn) Read(b []byte) (int, error) { return c.in.read(b) }

// Write returns once all of b is buffered, with no other write's bytes among its
// own. It fails with io.ErrClosedPipe if the peer has closed.
func (c *conn) Write(b []byte) (int, error) { return c.out.write(b) }

// Close makes c's blocked and later calls fail with [net.ErrClosed].
func (c *conn) Close() (err error) {
	c.in.m.Do(func(s *state) { err = s.reader.close() })
	c.out.m.Do(func(s *state) { _ = s.writer.close() }) // The reader has decided which Close was first.
	return err
}

func (c *conn) SetDeadline(t time.Time) error {
	return cmp.Or(c.SetReadDeadline(t), c.SetWriteDeadline(t))
}

func (c *conn) SetReadDeadline(t time.Time) (err error) {
	c.in.m.Do(func(s *state) { err = s.reader.setDeadline(t) })
	return err
}

func (c *conn) SetWriteDeadline(t time.Time) (err error) {
	c.out.m.Do(func(s *state) { err = s.writer.setDeadline(t) })
	return err
}

func (c *conn) LocalAddr() net.Addr  { return addr{} }
func (c *conn) RemoteAddr() net.Addr { return addr{} }

type addr struct{}

func (addr) Network() string { return "memconn" }
func (addr) String() string  { return "memconn" }
