// Flowcontrol shows HTTP/2-style flow control on an [autosynch.Table].
//
// A stream may send when its own window and the connection's are both open, and
// gives up when the connection closes. With a [sync.Cond], each window update
// wakes every blocked stream. Here a stream waits for
//
//	stream[id] > 0 && connection > 0 || closed
//
// and an update wakes only a stream that can go on. The lesson is in conn.go.
// This file runs three streams against a peer that stops reading one of them.
package main

import (
	"context"
	"fmt"
	"sync"
)

const (
	bodySize      = 1_000_000
	maxFrame      = 16_384
	initialWindow = 65_535
	stalledID     = 3
)

type frame struct{ streamID, size int }

func main() {
	var c conn
	c.grantConn(initialWindow)

	ids := []int{1, stalledID, 5}
	errs := make([]error, len(ids))
	wire := make(chan frame)
	var senders sync.WaitGroup
	for i, id := range ids {
		s := c.open(id, initialWindow)
		senders.Go(func() { errs[i] = sendBody(context.Background(), s, wire) })
	}

	// The peer hangs up once it has two whole bodies and the stalled stream's window.
	received := make(map[int]int)
	for due := 2*bodySize + initialWindow; due > 0; {
		f := <-wire
		received[f.streamID] += f.size
		due -= f.size
		c.grantConn(f.size)
		if f.streamID != stalledID {
			c.grantStream(f.streamID, f.size)
		}
	}
	c.close()
	senders.Wait()

	for i, id := range ids {
		outcome := "done"
		if errs[i] != nil {
			outcome = errs[i].Error()
		}
		fmt.Printf("stream %d: %d of %d bytes, %s\n", id, received[id], bodySize, outcome)
	}
}

func sendBody(ctx context.Context, s *stream, wire chan<- frame) error {
	defer s.end()
	for left := bodySize; left > 0; {
		n, err := s.reserve(ctx, min(left, maxFrame))
		if err != nil {
			return err
		}
		wire <- frame{s.id, n}
		left -= n
	}
	return nil
}
