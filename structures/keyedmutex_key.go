package structures

import (
	"context"
	"sync/atomic"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/check"
)

// A keyLock is the lock of one key of a KeyedMutex.
type keyLock[K comparable] struct {
	m   autosynch.Monitor[keyState]
	key K
	// rank is unique and fixed. Everybody locks in order of rank, which rules
	// out deadlock although K has no order.
	rank uint64
	// users counts the calls that hold or want the key. The map's lock for the
	// key protects it.
	users int
	loans check.Loans

	waited  atomic.Bool     // since the lock was last idle
	counted autosynch.Stats // what the totals have of m's; they guard it
}

// A keyMode is what one holder adds to keyState.holders.
type keyMode int32

const (
	writing keyMode = -1
	reading keyMode = 1
)

func (mode keyMode) describe(key string) string {
	if mode == reading {
		return "key " + key + ", for reading"
	}
	return "key " + key
}

// While there are only writers, they wake and compete for the key: handing it to a
// sleeper would hold up those who are running. A reader that has to wait starts a
// line, and all who come later join that. So the competing writers are older than
// anybody in line, and go first.
type keyState struct {
	holders   keyMode // the number of readers, or writing
	competing int32
	line      *autosynch.Line[keyState, keyMode] // made for the first reader that waits
}

var keyFree = autosynch.Eq(func(s *keyState) bool { return s.holders == 0 }).Is(true)

const untilUnlocked = "until its key is unlocked"

var keyOperation = autosynch.Operation[keyState, keyMode]{
	Guard: func(s *keyState, mode *keyMode) bool { return s.competing == 0 && s.admits(*mode) },
	Body: func(s *keyState, mode *keyMode) error {
		s.holders += *mode
		return nil
	},
	Describe: func(_ *keyState, mode, _ *keyMode) string {
		if *mode == reading {
			return "to read, behind a writer"
		}
		return untilUnlocked
	},
}

func (s *keyState) admits(mode keyMode) bool {
	return s.holders == 0 || s.holders > 0 && mode == reading
}

func (s *keyState) hasLine() bool { return s.line != nil && s.line.Len() > 0 }

// take locks the key for a new call, if that need not wait.
func (s *keyState) take(mode keyMode) bool {
	if !s.admits(mode) || s.hasLine() || mode == reading && s.competing > 0 {
		return false
	}
	s.holders += mode
	return true
}

func (l *keyLock[K]) lock(ctx context.Context, mode keyMode) error {
	line, err := l.lockWithoutLine(ctx, mode)
	if line != nil {
		_, err = line.Do(ctx, mode)
	}
	return err
}

// lockWithoutLine ends the call, or else returns the line that it has to join.
func (l *keyLock[K]) lockWithoutLine(ctx context.Context, mode keyMode) (*autosynch.Line[keyState, keyMode], error) {
	s := l.m.Enter()
	defer l.m.Exit()
	if err := ctx.Err(); err != nil || s.take(mode) {
		return nil, err
	}
	l.waited.Store(true)
	if mode == writing && !s.hasLine() {
		return nil, l.compete(ctx, s)
	}
	if s.line == nil {
		s.line = autosynch.NewLine(&l.m, keyOperation)
	}
	return s.line, nil
}

func (l *keyLock[K]) compete(ctx context.Context, s *keyState) error {
	s.competing++
	defer func() { s.competing-- }()
	if err := l.m.WaitUntil(ctx, keyFree); err != nil {
		return err
	}
	s.holders = writing
	return nil
}

func (l *keyLock[K]) tryLock(mode keyMode) bool {
	s := l.m.Enter()
	defer l.m.Exit()
	return s.take(mode)
}

func (l *keyLock[K]) hasReaders() bool {
	s := l.m.Enter()
	defer l.m.Exit()
	return s.holders > 0
}

func (l *keyLock[K]) unlock(mode keyMode) {
	l.m.Do(func(s *keyState) { s.holders -= mode })
}
