package cases

import "testing"

func TestQuietChanges(t *testing.T) {
	play(t, func(s script) {
		q := newQuiet()
		var waiters []call
		for _, wait := range q.waits() {
			waiters = append(waiters, s.blocks(func() { q.mu.Lock(); defer q.mu.Unlock(); wait() }))
		}
		q.change()
		for _, waiter := range waiters {
			s.asleep(waiter)
		}
		q.announce()
		for _, waiter := range waiters {
			s.returned(waiter)
		}
	})
}
