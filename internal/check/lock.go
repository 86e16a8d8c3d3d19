package check

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// A Lock is the checks of one lock. Without All, it checks only for re-entry.
type Lock struct {
	// The tables of this package refer to the record and never to the Lock, which
	// is therefore collected with its owner.
	*record
}

type record struct {
	title     string
	handedOff atomic.Bool
	spins     atomic.Uint32 // waits that did not wait, since the holders changed

	mu       sync.Mutex
	holds    []*Hold
	refusals []*Hold // the last few conditional entries that failed

	edges // protected by the mutex of order
}

// A Mode is a way to hold a lock.
type Mode bool

// The modes.
const (
	Exclusive Mode = false
	Shared    Mode = true
)

// A Hold is one goroutine's holding of a lock, or its request for the lock until Acquired is called.
type Hold struct {
	lock      *record
	goroutine Goroutine
	site      Site
	mode      Mode
}

func (h *Hold) String() string {
	if h.mode == Shared {
		return fmt.Sprintf("%s, for reading, since %s", h.goroutine, h.site)
	}
	return fmt.Sprintf("%s, since %s", h.goroutine, h.site)
}

// NewLock returns the checks for a lock that reports call title.
func NewLock(title string) *Lock {
	l := &Lock{&record{title: title}}
	if All {
		runtime.AddCleanup(l, forget, l.record)
	}
	return l
}

// AllowHandOff stops the checks that tie a holding to its goroutine.
func (l *Lock) AllowHandOff() {
	l.handedOff.Store(true)
	forget(l.record)
}

// Claim returns a hold for the caller, unchecked. It is for an acquisition that
// cannot hang, and for one that must not panic.
func (l *Lock) Claim(mode Mode) *Hold { return &Hold{l.record, Self(), Here(), mode} }

// Requesting is called before a wait for the lock that can give up. Such a wait cannot
// hang for good, so it may go against the order of locks. It may even come from a goroutine
// that holds the lock, if the hold or the request is for writing: it then times out every
// time, which any test shows. But Requesting panics at a second read lock, which succeeds
// in a test and fails on the day that a writer comes in between.
func (l *Lock) Requesting(mode Mode) *Hold {
	h := l.Claim(mode)
	inside := l.holdOf(h.goroutine)
	if inside != nil && inside.mode == Shared && mode == Shared && !l.handedOff.Load() {
		panic(reentry(l.title, h.site, inside.site))
	}
	return h
}

func reentry(title string, again, first Site) string {
	return fmt.Sprintf("autosynch: %s entered at %s by the goroutine that is inside it since %s", title, again, first)
}

// Acquiring is called before blocking on the lock. It panics if the caller holds
// it already, or if this closes a cycle in the order of locks.
func (l *Lock) Acquiring(mode Mode) *Hold {
	h := l.Claim(mode)
	if !l.handedOff.Load() {
		if inside := l.holdOf(h.goroutine); inside != nil {
			panic(reentry(l.title, h.site, inside.site))
		}
		mustKeepOrder(h)
	}
	setBlocked(h)
	return h
}

// Acquired records that h has the lock.
func (h *Hold) Acquired() {
	r := h.lock
	r.spins.Store(0)
	r.mu.Lock()
	r.holds = append(r.holds, h)
	r.mu.Unlock()
	addHeld(h)
}

// Released records that a holding in that mode ends: the caller's if it has
// one, or else the oldest. It does nothing if there is none.
func (l *Lock) Released(mode Mode) {
	var me Goroutine
	if mode == Shared {
		me = Self()
	}
	l.mu.Lock()
	i := slices.IndexFunc(l.holds, func(h *Hold) bool { return h.mode == mode && h.goroutine == me })
	if i < 0 {
		i = slices.IndexFunc(l.holds, func(h *Hold) bool { return h.mode == mode })
	}
	if i < 0 {
		l.mu.Unlock()
		return
	}
	h := l.holds[i]
	l.holds = slices.Delete(l.holds, i, i+1)
	l.mu.Unlock()
	removeHeld(h)
}

const keptRefusals = 16

// Refused records that the caller's conditional entry failed, so that MustHold
// can explain an exit that follows regardless.
func (l *Lock) Refused() {
	h := l.Claim(Exclusive)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.refusals = slices.DeleteFunc(l.refusals, func(old *Hold) bool { return old.goroutine == h.goroutine })
	l.refusals = append(l.refusals[max(0, len(l.refusals)+1-keptRefusals):], h)
}

// MustHold panics unless the caller holds the lock in that mode. The report is
// misuse, followed by what is known of the cause.
func (l *Lock) MustHold(mode Mode, misuse string) {
	me, handedOff := Self(), l.handedOff.Load()
	l.mu.Lock()
	defer l.mu.Unlock()
	if slices.ContainsFunc(l.holds, func(h *Hold) bool { return h.mode == mode && (handedOff || h.goroutine == me) }) {
		return
	}
	var causes []string
	if i := slices.IndexFunc(l.refusals, func(h *Hold) bool { return h.goroutine == me }); i >= 0 {
		causes = append(causes, fmt.Sprintf("this goroutine's EnterWhen at %s failed; check its error before deferring Exit", l.refusals[i].site))
	}
	if i := slices.IndexFunc(l.holds, func(h *Hold) bool { return h.mode == mode }); i >= 0 {
		causes = append(causes, fmt.Sprintf("%s is held by %s; if it is handed over on purpose, call AllowHandOff", l.title, l.holds[i]))
	}
	if len(causes) > 0 {
		misuse = fmt.Sprintf("%s, at %s\n\t%s", misuse, Here(), strings.Join(causes, "\n\t"))
	}
	panic(misuse)
}

// Waiting is called before the holder lets go of the lock to wait. It panics
// unless the caller holds it, or if taking it again would close a cycle.
func (l *Lock) Waiting(mode Mode, misuse string) {
	l.MustHold(mode, misuse)
	if !l.handedOff.Load() {
		mustKeepOrder(l.Claim(mode))
	}
}

// maxSpins is more waits than a loop that makes progress is likely to get
// through without ever letting go of its lock.
const maxSpins = 10_000_000

// DidNotWait counts a wait whose condition held at once, and panics at too many.
func (l *Lock) DidNotWait() {
	if l.spins.Add(1)%maxSpins == 0 {
		panic(fmt.Sprintf("autosynch: the wait at %s has returned at once %d times without letting go of the %s; "+
			"a loop around it tests something that its condition leaves out, and spins; "+
			"if the loop is making progress, have it wait only when the condition is false", Here(), maxSpins, l.title))
	}
}

// Holders describes who holds the lock.
func (l *Lock) Holders() []string { return l.holders() }

func (r *record) holders() (all []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, h := range r.holds {
		all = append(all, h.String())
	}
	return all
}

func (r *record) holdOf(g Goroutine) *Hold {
	r.mu.Lock()
	defer r.mu.Unlock()
	if i := slices.IndexFunc(r.holds, func(h *Hold) bool { return h.goroutine == g }); i >= 0 {
		return r.holds[i]
	}
	return nil
}
