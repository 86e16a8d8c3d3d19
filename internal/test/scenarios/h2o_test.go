//go:build explore

package scenarios_test

import (
	"context"

	"github.com/autosynch/monitors/h2o"
	"github.com/autosynch/monitors/internal/test/explore"
)

var _ = register("H2O", []scenario{
	{"WholeMolecule", 2, func() {
		var r h2o.Reactor
		ctx, bound := explore.NewContext(), 0
		atom := func(ctx context.Context, element func(context.Context) (uint64, error)) func() {
			return func() {
				if molecule, err := element(ctx); err == nil {
					expect(molecule == 1, "molecule %d", molecule)
					bound++
				}
			}
		}
		together(atom(ctx, r.Hydrogen), atom(background, r.Hydrogen), atom(background, r.Oxygen), ctx.Cancel)
		if bound == 0 {
			together(atom(background, r.Hydrogen))
		}
		expect(bound == 3, "%d atoms are bound", bound)
	}},
	{"CancelledFirst", 2, func() {
		var r h2o.Reactor
		ctx := explore.NewContext()
		hydrogen := func() {
			molecule, err := r.Hydrogen(background)
			expect(molecule == 1 && err == nil, "molecule %d, error %v", molecule, err)
		}
		parked("quitter", func() {
			_, err := r.Hydrogen(ctx)
			expect(err != nil, "bound after its context ended")
		})
		parked("h", hydrogen)
		together(func() { ctx.Cancel(); _, _ = r.Oxygen(background) }, func() {
			explore.Await("cancelled", func() bool { return explore.Closed(ctx.Done()) })
			hydrogen()
		})
	}},
})
