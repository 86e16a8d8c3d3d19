package main

import (
	"context"
	"io"
	"log"
	"runtime"
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/pbuffer"
)

const (
	maxPut    = 1024 // the most lines that the producer puts at once
	putsAhead = 4    // how many of its largest puts the buffer holds
)

type line struct {
	number uint64 // from 1, across all inputs
	text   string
}

// A pipeline carries lines from one producer to the consumers.
type pipeline struct {
	config
	buffer  *pbuffer.Buffer[line]
	running sync.WaitGroup
	trace   *log.Logger

	outgoing []line // the producer's
	sent     tally  // likewise
	received autosynch.Monitor[ledger]

	began             time.Time
	allocationsBefore uint64
}

func startPipeline(cfg config, stdout io.Writer) *pipeline {
	bufferBytes := putsAhead * cfg.bytes
	p := &pipeline{
		config: cfg,
		// With room for a put on top of a full batch, a producer that is ahead
		// does not cut batches short.
		buffer: pbuffer.NewWeighted(putsAhead*maxPut+cfg.batch, pbuffer.Weights[line]{
			// A line that is too long for the buffer fills it instead.
			Of:     func(l line) int64 { return min(int64(len(l.text)), bufferBytes) },
			Buffer: bufferBytes,
			Batch:  cfg.bytes,
		}),
		trace:             log.New(stdout, "", 0),
		began:             time.Now(),
		allocationsBefore: allocations(),
	}
	for id := range cfg.consumers {
		p.running.Go(func() { p.consume(id + 1) })
	}
	return p
}

// send numbers the texts and puts them in the buffer, waiting for room. A put has
// no more bytes than a batch, unless it is a single line.
func (p *pipeline) send(texts []string) {
	var bytes int64
	for _, text := range texts {
		if len(p.outgoing) == maxPut || bytes+int64(len(text)) > p.bytes {
			p.putOutgoing()
			bytes = 0
		}
		l := line{number: p.sent.lines + 1, text: text}
		p.sent.add(l)
		p.outgoing = append(p.outgoing, l)
		bytes += int64(len(text))
	}
	p.putOutgoing()
}

func (p *pipeline) putOutgoing() {
	if err := p.buffer.Put(context.Background(), p.outgoing...); err != nil {
		panic(err) // The lines fit, and only finish closes the buffer.
	}
	clear(p.outgoing)
	p.outgoing = p.outgoing[:0]
}

// consume has no context to cancel, so that Ctrl-C loses nothing already read.
func (p *pipeline) consume(id int) {
	batch := make([]line, p.batch)
	for {
		n, err := p.buffer.TakeBatch(context.Background(), batch, p.linger)
		if err != nil {
			return // closed and drained
		}
		p.received.Do(func(l *ledger) { l.record(batch[:n], n == p.batch) })
		if p.verbose {
			p.trace.Printf("consumer %d took lines %d to %d: %.60q", id, batch[0].number, batch[n-1].number, batch[0].text)
		}
		clear(batch[:n])
	}
}

// finish waits until the consumers have drained the buffer.
func (p *pipeline) finish() summary {
	p.buffer.Close()
	p.running.Wait()
	s := summary{
		sent:        p.sent,
		elapsed:     time.Since(p.began),
		allocations: allocations() - p.allocationsBefore,
		buffer:      p.buffer.Snapshot().Stats,
	}
	p.received.Do(func(l *ledger) { s.received = *l })
	return s
}

func allocations() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.Mallocs
}
