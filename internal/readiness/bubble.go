package readiness

import (
	"bytes"
	"runtime"
	"sync"

	"github.com/autosynch/monitors/internal/clock"
)

const noBubble = 0

// trace is room for the first line of a stack trace. A local array would be allocated.
var trace struct {
	sync.Mutex
	text [160]byte
}

// currentBubble returns the number of the caller's synctest bubble, which the runtime
// tells only in a stack trace. Outside a bubble none is taken.
func currentBubble() (bubble uint64) {
	if !clock.InBubble() {
		return noBubble
	}
	trace.Lock()
	defer trace.Unlock()
	_, rest, _ := bytes.Cut(trace.text[:runtime.Stack(trace.text[:], false)], []byte(", synctest bubble "))
	for _, digit := range rest {
		if digit < '0' || digit > '9' {
			break
		}
		bubble = 10*bubble + uint64(digit-'0')
	}
	return bubble
}
