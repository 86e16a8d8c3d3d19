package cases

import (
	"slices"

	"github.com/autosynch/monitors/autosynch"
)

var (
	_ = autosynch.Func(func(s *state) bool { s.n++; return true })                  // want `this writes the state`
	_ = autosynch.Func(func(s *state) bool { s.list[0] = 1; return true })          // want `this writes`
	_ = autosynch.Func(func(s *state) bool { delete(s.set, 1); return true })       // want `this writes`
	_ = autosynch.Func(func(s *state) bool { s.table.Set(1, 1); return true })      // want `this writes`
	_ = autosynch.Func(func(s *state) bool { slices.Sort(s.list); return true })    // want `this writes`
	_ = autosynch.Func(func(s *state) bool { p := &s.inner; p.n = 1; return true }) // want `this writes`
	_ = autosynch.Func(func(s *state) bool { return zero(&s.n) })                   // want `this writes`
	_ = autosynch.Eq(func(n *int) int { *n = 0; return 0 })                         // want `this writes`
	_ = autosynch.Eq(func(s *state) int { return s.bump() })                        // want `this writes`
	_ = autosynch.Threshold((*state).bump)                                          // want `\(\*state\).bump writes the state`

	_ = autosynch.Func(func(s *state) bool { c := *s; c.n++; return c.bump() > 0 })
	_ = autosynch.Func(func(s *state) bool { c := s.inner; c.n++; return zero(&c.n) })
	_ = autosynch.Func(func(s *state) bool { l := s.list; l = slices.Clone(l); slices.Sort(l); return true })
	_ = autosynch.Func(func(s *state) bool { return copy(make([]int, 1), s.list) > 0 })
	_ = autosynch.Func(func(s *state) bool { s = s.next; return s.copyBumped() > depth(s) })
	_ = autosynch.Func[state](nil)
)

func zero(n *int) bool { *n = 0; return true }

func (s state) copyBumped() int { s.n++; return s.n }

func depth(s *state) int {
	if s == nil {
		return 0
	}
	return 1 + depth(s.next)
}
