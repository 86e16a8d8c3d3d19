package testkit

import (
	"runtime"
	"weak"
)

// A Payload is large enough to get an allocation of its own.
type Payload [64]byte

// NewPayload returns a payload, and a function that collects garbage and reports
// whether anything still refers to the payload.
func NewPayload() (p *Payload, reachable func() bool) {
	p = new(Payload)
	w := weak.Make(p)
	return p, func() bool {
		runtime.GC()
		return w.Value() != nil
	}
}
