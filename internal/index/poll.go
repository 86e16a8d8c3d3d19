package index

import "github.com/autosynch/monitors/internal/formula"

// A Func has no key to look up, so every search has to call it. Where many goroutines wait
// on a Func each, those calls are all that a search costs. So a Func that is a whole
// conjunction is polled: the user's function lies in an array, in order of arrival, and
// one typed loop runs through that at the speed of a hand-written one.

// whenPolled takes the place of the operator in the bucket of a polled Func.
const whenPolled formula.Outcome = 0

// pollChunk is how many functions are called between looks at whether the rest are too young.
const pollChunk = 128

// nextPolled returns the first polled bucket from position at on whose Func is true, and
// the position after it. It may pass over those whose waiters all arrived at before or later.
func (s *Set) nextPolled(at int, before Arrival) (found *bucket, next int) {
	for tests := s.polled.Values(); at < len(tests); {
		if tests[at] == nil {
			at++
			continue
		}
		if s.polled.Owner(at).since >= before {
			break
		}
		chunk := tests[at:min(at+pollChunk, len(tests))]
		i, gaps := chunk[0].FirstTrue(s.state, chunk)
		s.tally.Evaluations += uint64(min(i+1, len(chunk)) - gaps)
		at += i
		if i < len(chunk) {
			return s.polled.Owner(at), at + 1
		}
	}
	return nil, at
}
