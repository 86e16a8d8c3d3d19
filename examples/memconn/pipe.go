package main

import (
	"bytes"
	"context"
	"io"
	"net"
	"os"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

// A pipe is one direction of a connection.
type pipe struct {
	m *autosynch.Monitor[state]
}

type state struct {
	buf            bytes.Buffer
	size           int  // the most that buf may hold
	writing        bool // a write is under way, and others wait until it ends
	reader, writer end
}

var (
	hasData = autosynch.Threshold(func(s *state) int { return s.buf.Len() }).Named("buffered").Above(0)
	hasRoom = autosynch.Threshold((*state).free).Named("free").Above(0)
	idle    = autosynch.Eq(func(s *state) bool { return s.writing }).Named("writing").Is(false)
	closed  = autosynch.Func(func(s *state) bool { return s.reader.closed || s.writer.closed }).Named("closed")

	readExpired  = autosynch.Since(func(s *state) time.Time { return s.reader.deadline }).Named("readDeadline").AtLeast(0)
	writeExpired = autosynch.Since(func(s *state) time.Time { return s.writer.deadline }).Named("writeDeadline").AtLeast(0)

	canRead       = hasData.Or(closed).Or(readExpired)
	canStartWrite = idle.Or(closed).Or(writeExpired)
	canWrite      = hasRoom.Or(closed).Or(writeExpired)
)

func newPipe(size int) pipe { return pipe{autosynch.New(state{size: size})} }

func (p pipe) read(b []byte) (int, error) {
	s := p.m.Enter()
	defer p.m.Exit()
	if len(b) == 0 {
		return 0, s.reader.err()
	}
	p.waitUntil(canRead)
	if err := s.reader.err(); err != nil {
		return 0, err
	}
	return s.buf.Read(b) // It is empty only if the writer has closed, and then returns io.EOF.
}

func (p pipe) write(b []byte) (n int, err error) {
	s := p.m.Enter()
	defer p.m.Exit()
	if len(b) == 0 {
		return 0, s.writeErr()
	}
	p.waitUntil(canStartWrite)
	if err := s.writeErr(); err != nil {
		return 0, err
	}
	s.writing = true
	defer func() { s.writing = false }()
	for n < len(b) {
		p.waitUntil(canWrite)
		if err := s.writeErr(); err != nil {
			return n, err
		}
		part := b[n:][:min(len(b)-n, s.free())]
		s.buf.Write(part)
		n += len(part)
	}
	return n, nil
}

// waitUntil cannot fail: every reason to stop is in the predicate.
func (p pipe) waitUntil(ready autosynch.Predicate[state]) {
	_ = p.m.WaitUntil(context.Background(), ready)
}

func (s *state) free() int { return s.size - s.buf.Len() }

func (s *state) writeErr() error {
	err := s.writer.err()
	if err == nil && s.reader.closed {
		return io.ErrClosedPipe
	}
	return err
}

// An end is the reading or the writing side of a pipe.
type end struct {
	deadline time.Time // zero for none
	closed   bool
}

func (e *end) err() error {
	switch {
	case e.closed:
		return net.ErrClosed
	case !e.deadline.IsZero() && time.Since(e.deadline) >= 0:
		return os.ErrDeadlineExceeded
	}
	return nil
}

// setDeadline is an assignment. Calls that are blocked already follow it too.
func (e *end) setDeadline(t time.Time) error {
	if e.closed {
		return net.ErrClosed
	}
	if !t.IsZero() {
		// On the monotonic clock, a deadline that ended a wait is still past for err.
		now := time.Now()
		t = now.Add(t.Sub(now))
	}
	e.deadline = t
	return nil
}

func (e *end) close() error {
	if e.closed {
		return net.ErrClosed
	}
	e.closed = true
	return nil
}
