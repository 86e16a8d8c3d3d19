//go:build explore

package scenarios_test

import (
	"context"

	"github.com/autosynch/monitors/internal/test/explore"
	"github.com/autosynch/monitors/structures"
)

// A meeting counts the parties that its barrier lets go.
type meeting struct {
	*structures.Barrier
	passed int
}

func (m *meeting) party(ctx context.Context) func() {
	return func() {
		if m.Wait(ctx) == nil {
			m.passed++
		}
	}
}

var _ = register("Barrier", []scenario{
	{"AllOrNone", 2, func() {
		m, ctx := &meeting{Barrier: structures.NewBarrier(2)}, explore.NewContext()
		together(m.party(ctx), m.party(background), ctx.Cancel, m.Close)
		expect(m.passed != 1, "one party of two went alone")
	}},
	{"CancelledPartyIsNotCounted", 3, func() {
		m, ctx := &meeting{Barrier: structures.NewBarrier(3)}, explore.NewContext()
		parked("quitter", m.party(ctx))
		together(m.party(background), func() { ctx.Cancel(); m.Resize(2) })
		expect(m.passed == 0, "%d went without a second party", m.passed)
		together(m.party(background))
		expect(m.passed == 2, "%d of 2 went", m.passed)
	}},
})
