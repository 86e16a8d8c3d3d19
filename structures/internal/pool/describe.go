package pool

import (
	"fmt"
	"time"
)

func (s *state) describeClaim(c, ahead *claim) string {
	turn := ""
	if ahead != nil {
		turn = ", behind an earlier call"
	}
	return fmt.Sprintf("wants %d%s; %s", c.waiter.want, turn, s.describe())
}

func (s *state) describe() string {
	text := fmt.Sprintf("%d of %d lent", s.count[lent], s.config.Size)
	for _, part := range []struct {
		count int
		state string
	}{
		{s.count[idle], "idle"},
		{s.count[checking], "being checked"},
		{s.creating(), "being made"},
		{s.count[destroying], "being destroyed"},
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
