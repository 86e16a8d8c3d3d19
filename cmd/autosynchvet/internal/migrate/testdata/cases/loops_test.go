package cases

import "testing"

func TestLoops(t *testing.T) {
	for _, wait := range []func(*odd){
		(*odd).continues, (*odd).continuesAfterATest, (*odd).fallsThrough, (*odd).breaksOnlyTheSwitch, (*odd).waitsFirst,
		(*odd).leavesIfPaused, (*odd).waitsOnce, (*odd).refreshes, (*odd).carriesOver, (*odd).counts, (*odd).shadows,
		func(o *odd) { o.waitsOnceIf(true) },
	} {
		play(t, func(s script) {
			o := newOdd()
			s.wakes(func() { o.mu.Lock(); defer o.mu.Unlock(); wait(o) }, o.add)
		})
	}
}

func TestSignalChooses(t *testing.T) {
	play(t, func(s script) {
		var gate turnstile
		first, second := s.blocks(gate.enter), s.blocks(gate.enter)
		gate.admitLast()
		s.returned(second)
		s.asleep(first)
		gate.admitLast()
	})
}

func TestExitThatNeedsTheSignal(t *testing.T) {
	for _, wait := range []func(*reply){(*reply).byPointer, (*reply).byIndex} {
		play(t, func(s script) {
			r := newReply()
			s.wakes(func() { r.mu.Lock(); defer r.mu.Unlock(); wait(r) }, r.fail)
		})
	}
}
