package rwticket

import "github.com/autosynch/monitors/internal/check"

// In checking mode every call takes the slow path, and comes by here.

func (rw *RWMutex) checks() *check.Lock { return rw.auto.Get("rwticket.RWMutex") }

func modeOf(role uint64) check.Mode { return role == reader }

// claim checks an acquisition before it begins.
func (rw *RWMutex) claim(role uint64, canGiveUp bool) *check.Hold {
	if canGiveUp {
		return rw.checks().Requesting(modeOf(role))
	}
	return rw.checks().Acquiring(modeOf(role))
}

// checkRelease is called before one holder in role is exchanged for next.
func (rw *RWMutex) checkRelease(role, next uint64, misuse string) {
	rw.checks().MustHold(modeOf(role), misuse)
	rw.checks().Released(modeOf(role))
	if next != 0 {
		rw.checks().Claim(modeOf(next)).Acquired()
	}
}
