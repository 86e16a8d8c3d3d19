package pool

import (
	"fmt"
	"time"
)

func (s *state[T]) describeClaim(c, ahead *claim[T]) string {
	turn := ""
	if ahead != nil {
		turn = ", behind an earlier call"
	}
	return fmt.Sprintf("wants %d%s; %s", c.want, turn, s.describe())
}

func (s *state[T]) describe() string {
	text := fmt.Sprintf("%d of %d lent", s.Lent, s.Size)
	for _, part := range []struct {
		count int
		state string
	}{
		{s.available(), "idle"},
		{s.Idle - s.available(), "being checked"},
		{s.Creating, "being made"},
		{s.Destroying, "being destroyed"},
	} {
		if part.count > 0 {
			text += fmt.Sprintf(", %d %s", part.count, part.state)
		}
	}
	if lost := s.lastLost; lost.at != 0 {
		age := max(readClock()-lost.at, 0).Round(time.Millisecond)
		text += fmt.Sprintf("; a Create with no caller failed %v ago: %q", age, lost.text)
	}
	return text
}
