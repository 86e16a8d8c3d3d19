package h2o_test

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/h2o"
	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// An element is the Hydrogen or the Oxygen method of a reactor.
type element = func(context.Context) (uint64, error)

type atom struct {
	*testkit.Call
	molecule uint64
}

func startAtom(ctx context.Context, e element) *atom {
	a := new(atom)
	a.Call = testkit.Start(func() (err error) { a.molecule, err = e(ctx); return err })
	return a
}

func (a *atom) assertIn(t *testing.T, molecule uint64) {
	t.Helper()
	require.NoError(t, a.Err())
	assert.Equal(t, molecule, a.molecule)
}

func oxygenGate() contract.Gate {
	r := new(h2o.Reactor)
	return contract.Gate{
		Wait: func(ctx context.Context, _ int) error { _, err := r.Oxygen(ctx); return err },
		Admit: func(int) {
			for range 2 {
				go func() { _, _ = r.Hydrogen(context.Background()) }()
			}
		},
		Snapshot: r.Snapshot,
		Partners: 1,
	}
}

func TestContract(t *testing.T) { contract.Run(t, oxygenGate) }

func TestTimeoutsLeaveNothing(t *testing.T) { contract.TimeoutsLeaveNothing(t, oxygenGate(), 20_000) }

func TestAtomsAreBoundInOrderOfArrival(t *testing.T) {
	for _, arrivals := range []string{"HHO", "HOH", "OHH", "HHHHHHOOO", "OOOHHHHHH", "HOOHHOHHH"} {
		synctest.Test(t, func(t *testing.T) {
			var r h2o.Reactor
			var hydrogens, oxygens []*atom
			for _, kind := range arrivals {
				if kind == 'H' {
					hydrogens = append(hydrogens, startAtom(t.Context(), r.Hydrogen))
				} else {
					oxygens = append(oxygens, startAtom(t.Context(), r.Oxygen))
				}
				molecules := min(len(hydrogens)/2, len(oxygens))
				stats := r.Snapshot().Stats
				assert.Equal(t, len(hydrogens)+len(oxygens)-3*molecules, stats.Waiting, arrivals)
				assert.EqualValues(t, 2*molecules, stats.Wakeups, arrivals)
			}
			for i, a := range hydrogens {
				a.assertIn(t, uint64(i/2+1))
			}
			for i, a := range oxygens {
				a.assertIn(t, uint64(i+1))
			}
		})
	}
}

func TestCancelledAtomIsInNoMolecule(t *testing.T) {
	for round := range 60 {
		synctest.Test(t, func(t *testing.T) {
			var r h2o.Reactor
			kinds := []element{r.Hydrogen, r.Hydrogen, r.Oxygen, r.Hydrogen, r.Hydrogen}[round%3:]
			ctx, cancel := context.WithCancel(t.Context())
			quitter, second := startAtom(ctx, kinds[0]), startAtom(t.Context(), kinds[1])
			third := startAtom(t.Context(), func(ctx context.Context) (uint64, error) {
				cancel() // The quitter may not have noticed yet.
				return kinds[2](ctx)
			})
			assert.Equal(t, context.Canceled, quitter.Err())
			assert.Zero(t, quitter.molecule)
			assert.Equal(t, context.Canceled, startAtom(ctx, kinds[0]).Err())
			assert.True(t, second.Blocked() && third.Blocked())

			for _, a := range []*atom{startAtom(t.Context(), kinds[0]), second, third} {
				a.assertIn(t, 1)
			}
		})
	}
}

func TestSnapshotCountsTheAtoms(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var r h2o.Reactor
		for _, e := range []element{r.Oxygen, r.Oxygen, r.Hydrogen} {
			startAtom(t.Context(), e)
		}
		waiters := r.Snapshot().Waiters
		require.Len(t, waiters, 3)
		assert.Equal(t, "oxygen; 1 H and 2 O waiting", waiters[0].Predicate)
		assert.Equal(t, "hydrogen; 1 H and 2 O waiting", waiters[2].Predicate)
	})
}

func TestWaitingDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecking(t)
	if testkit.Race {
		t.Skip("sync.Pool drops records under the race detector")
	}
	const hydrogens, runs = 8, 101 // AllocsPerRun adds one to warm up.
	synctest.Test(t, func(t *testing.T) {
		var r h2o.Reactor
		for range hydrogens {
			go func() {
				for molecule := uint64(0); molecule <= runs; {
					molecule, _ = r.Hydrogen(context.Background())
				}
			}()
		}
		bind := func() {
			synctest.Wait()
			_, _ = r.Oxygen(context.Background())
		}
		assert.Zero(t, testing.AllocsPerRun(runs-1, bind))
		for range hydrogens / 2 {
			bind()
		}
	})
}

func TestStressMakesOnlyWholeMolecules(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var r h2o.Reactor
		var mu sync.Mutex
		molecules := map[uint64][2]int{}
		testkit.RunActors(17, 1, func(a *testkit.Actor) {
			for range 200 {
				a.Pause()
				kind := a.IntN(3) / 2
				_ = a.Briefly(func(ctx context.Context) error {
					molecule, err := []element{r.Hydrogen, r.Oxygen}[kind](ctx)
					if err == nil {
						mu.Lock()
						defer mu.Unlock()
						atoms := molecules[molecule]
						atoms[kind]++
						molecules[molecule] = atoms
					}
					return err
				})
			}
		})
		require.NotEmpty(t, molecules)
		for i := range uint64(len(molecules)) {
			require.Equal(t, [2]int{2, 1}, molecules[i+1], "molecule %d", i+1)
		}
		assert.NotZero(t, r.Snapshot().Stats.Cancellations)
	})
}
