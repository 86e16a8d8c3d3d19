package cases

import "testing"

func TestShapes(t *testing.T) {
	for _, take := range []func(*Queue) (int, error){
		(*Queue).ExitBefore, (*Queue).ExitsOnly, (*Queue).ReturnsOnly, (*Queue).ExitAfter, (*Queue).Repeats,
		(*Queue).Breaks, (*Queue).Switches, (*Queue).WaitsOrBreaks, (*Queue).Nests,
	} {
		play(t, func(s script) {
			q := NewQueue(1)
			takes := func(want int, wantErr error) func() {
				return func() { v, err := take(q); s.is(v, want); s.is(err, wantErr) }
			}
			s.wakes(takes(1, nil), func() { q.Put(1) })
			q.Put(2)
			s.wakes(func() { q.Put(3) }, takes(2, nil))
			takes(3, nil)()
			s.wakes(takes(0, errClosed), q.Close)
		})
	}
}

func TestExitAfterTheWaitTakesWhatIsThere(t *testing.T) {
	q := NewQueue(1)
	q.Put(1)
	q.Close()
	v, _ := q.ExitAfter()
	script{t}.is(v, 1)
}

func TestWorkBetweenWaits(t *testing.T) {
	play(t, func(s script) {
		q := NewQueue(1)
		sum := s.blocks(func() { s.is(q.Sum(), 3) })
		q.Put(1)
		q.Put(2)
		s.asleep(sum)
		q.Close()
		s.returned(sum)
	})
}

func TestDeclarations(t *testing.T) {
	play(t, func(s script) {
		var r registry
		either := s.blocks(func() { s.is(r.either("b"), 2) })
		exists := s.blocks(func() { r.exists("b") })
		s.wakes(r.loaded, func() { r.add("x", "y") })
		s.asleep(either)
		s.asleep(exists)
		r.add("a", "b")
		s.returned(either)
		s.returned(exists)
	})
}
