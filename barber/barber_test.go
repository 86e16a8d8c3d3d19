package barber_test

import (
	"context"
	"math"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/barber"
	"github.com/autosynch/monitors/internal/test/contract"
	"github.com/autosynch/monitors/internal/test/testkit"
)

type shop = barber.Shop[int]

func inShop(t *testing.T, chairs int, test func(*testing.T, *shop)) {
	synctest.Test(t, func(t *testing.T) { test(t, barber.NewShop[int](chairs)) })
}

func startVisit(ctx context.Context, s *shop, customer int) *testkit.Call {
	return testkit.Start(func() error { return s.Visit(ctx, customer) })
}

// startServe starts a barber who takes as many seconds as the customer's number.
func startServe(ctx context.Context, s *shop) *testkit.Call {
	return testkit.Start(func() error {
		return s.Serve(ctx, func(customer int) { time.Sleep(time.Duration(customer) * time.Second) })
	})
}

func visitGate() contract.Gate {
	s := barber.NewShop[int](math.MaxInt)
	return contract.Gate{
		Wait:     s.Visit,
		Admit:    func(int) { go func() { _ = s.Serve(context.Background(), func(int) {}) }() },
		Snapshot: s.Snapshot,
		Close:    s.Close,
	}
}

func serveGate() contract.Gate {
	s := barber.NewShop[int](1)
	return contract.Gate{
		Wait:     func(ctx context.Context, _ int) error { return s.Serve(ctx, func(int) {}) },
		Admit:    func(i int) { go func() { _ = s.Visit(context.Background(), i) }() },
		Snapshot: s.Snapshot,
		Close:    s.Close,
		Partners: 1,
	}
}

func TestContract(t *testing.T) {
	for name, newGate := range map[string]func() contract.Gate{"Visit": visitGate, "Serve": serveGate} {
		t.Run(name, func(t *testing.T) {
			contract.Run(t, newGate)
			contract.TimeoutsLeaveNothing(t, newGate(), 20_000)
		})
	}
}

func TestFullShopTurnsCustomersAway(t *testing.T) {
	for chairs := range 3 {
		inShop(t, chairs, func(t *testing.T, s *shop) {
			startServe(t.Context(), s)
			inBarbersChair := startVisit(t.Context(), s, 1)
			for range 2 { // Those who give up free their chairs.
				ctx, cancel := context.WithCancel(t.Context())
				for range chairs {
					assert.True(t, startVisit(ctx, s, 0).Blocked())
				}
				assert.ErrorIs(t, s.Visit(t.Context(), 0), barber.ErrFull)
				cancel()
				synctest.Wait()
			}
			assert.NoError(t, inBarbersChair.Err())
		})
	}
}

func TestCustomerLeavesWhenTheirOwnHaircutEnds(t *testing.T) {
	inShop(t, 2, func(t *testing.T, s *shop) {
		slow, quick := startVisit(t.Context(), s, 60), startVisit(t.Context(), s, 1)
		first, second := startServe(t.Context(), s), startServe(t.Context(), s)
		assert.NoError(t, quick.Err())
		assert.NoError(t, second.Err())
		assert.True(t, slow.Blocked() && first.Blocked())
		assert.NoError(t, slow.Err())
	})
}

func TestHaircutThatHasBegunIsFinished(t *testing.T) {
	for name, interrupt := range map[string]func(*shop, func()){
		"cancel": func(_ *shop, cancel func()) { cancel() },
		"close":  func(s *shop, _ func()) { s.Close() },
	} {
		t.Run(name, func(t *testing.T) {
			inShop(t, 2, func(t *testing.T, s *shop) {
				ctx, cancel := context.WithCancel(t.Context())
				defer cancel()
				begun, waiting := startVisit(ctx, s, 60), startVisit(ctx, s, 0)
				cutting := startServe(ctx, s)
				interrupt(s, cancel)
				assert.Error(t, waiting.Err())
				assert.True(t, begun.Blocked())
				assert.NoError(t, begun.Err())
				assert.NoError(t, cutting.Err())
			})
		})
	}
}

func TestCustomerLeavesAfterAPanic(t *testing.T) {
	for _, end := range []func(){func() { panic("slipped") }, runtime.Goexit} {
		inShop(t, 1, func(t *testing.T, s *shop) {
			customer := startVisit(t.Context(), s, 0)
			testkit.Start(func() error { return s.Serve(t.Context(), func(int) { end() }) })
			assert.NoError(t, customer.Err())
		})
	}
}

func TestMisuse(t *testing.T) {
	assert.PanicsWithValue(t, "barber: negative number of chairs", func() { barber.NewShop[int](-1) })
	inShop(t, 1, func(t *testing.T, s *shop) {
		customer := startVisit(t.Context(), s, 0)
		assert.PanicsWithValue(t, "barber: Serve of a nil function", func() { _ = s.Serve(t.Context(), nil) })
		assert.True(t, customer.Blocked())
		assert.NoError(t, startServe(t.Context(), s).Err())
		assert.NoError(t, customer.Err())
	})
}

func TestCustomersAreLetGo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := barber.NewShop[*testkit.Payload](1)
		customer, reachable := testkit.NewPayload()
		go func() { assert.NoError(t, s.Serve(t.Context(), func(*testkit.Payload) {})) }()
		require.NoError(t, s.Visit(t.Context(), customer))
		time.AfterFunc(time.Second, s.Close)
		require.ErrorIs(t, s.Visit(t.Context(), customer), barber.ErrClosed)
		assert.False(t, reachable())
		runtime.KeepAlive(s)
	})
}

func TestCloseWakesEverybodyItself(t *testing.T) {
	const callers = 100
	for _, start := range []func(*shop){
		func(s *shop) { startVisit(context.Background(), s, 0) },
		func(s *shop) { startServe(context.Background(), s) },
	} {
		inShop(t, callers, func(t *testing.T, s *shop) {
			for range callers {
				start(s)
			}
			s.Close()
			stats := s.Snapshot().Stats
			assert.Zero(t, stats.Waiting)
			assert.EqualValues(t, callers, stats.Wakeups)
		})
	}
}

func TestSnapshotSaysWhoWaitsForWhat(t *testing.T) {
	inShop(t, 1, func(t *testing.T, s *shop) {
		startServe(t.Context(), s)
		assert.Equal(t, "barber, waiting for a customer", s.Snapshot().Waiters[0].Predicate)
		served := startVisit(t.Context(), s, 1)
		startVisit(t.Context(), s, 0)
		waiters := s.Snapshot().Waiters
		require.Len(t, waiters, 2)
		assert.Equal(t, "customer, being served", waiters[0].Predicate)
		assert.Equal(t, "customer, waiting for a barber; 1 in the waiting room", waiters[1].Predicate)
		assert.NoError(t, served.Err())
	})
}

func TestWaitingDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecking(t)
	if testkit.Race {
		t.Skip("sync.Pool drops records under the race detector")
	}
	inShop(t, 8, func(t *testing.T, s *shop) {
		defer s.Close()
		repeat := func(call func() error) {
			for err := error(nil); err == nil; {
				err = call()
			}
		}
		serve := func(s *shop) func() error {
			return func() error { return s.Serve(context.Background(), func(int) {}) }
		}
		visit := func(s *shop) func() error {
			return func() error { return s.Visit(context.Background(), 0) }
		}
		idle := barber.NewShop[int](0)
		defer idle.Close()
		for range 8 {
			go repeat(visit(s))
			go repeat(serve(idle))
		}
		for _, call := range []func() error{serve(s), visit(idle)} {
			assert.Zero(t, testing.AllocsPerRun(1000, func() {
				synctest.Wait()
				require.NoError(t, call())
			}))
		}
	})
}

func TestStressServesExactlyThoseWhoReturnNil(t *testing.T) {
	const customers, visits = 10, 150
	for _, chairs := range []int{0, 3} {
		inShop(t, chairs, func(t *testing.T, s *shop) {
			var cuts, satisfied [customers]int // Visit and Serve alone order the accesses.
			go func() {
				defer s.Close()
				testkit.RunActors(customers, 1, func(a *testkit.Actor) {
					for range visits {
						a.Pause()
						if a.Attempt(func(ctx context.Context) error { return s.Visit(ctx, a.ID) }) == nil {
							satisfied[a.ID]++
						}
						assert.Equal(t, satisfied[a.ID], cuts[a.ID])
					}
				})
			}()
			testkit.RunActors(3, 2, func(a *testkit.Actor) {
				serve := func(ctx context.Context) error {
					return s.Serve(ctx, func(customer int) { a.Pause(); cuts[customer]++ })
				}
				for a.Persist(serve) == nil {
					a.Pause()
				}
			})
			assert.Equal(t, satisfied, cuts)
			assert.NotZero(t, cuts)
		})
	}
}

func TestCustomerWhoHasGivenUpHoldsNoChair(t *testing.T) {
	for range 20 {
		inShop(t, 1, func(t *testing.T, s *shop) {
			ctx, cancel := context.WithCancel(t.Context())
			startVisit(ctx, s, 0)
			time.AfterFunc(time.Second, s.Close)
			cancel()
			assert.ErrorIs(t, s.Visit(t.Context(), 0), barber.ErrClosed)
		})
	}
}

func TestCopiesOfAnUnusedShopAreIndependent(t *testing.T) {
	testkit.UseCopies(t, barber.NewShop[int](1), func(t *testing.T, shop *barber.Shop[int]) {
		customer := testkit.Start(func() error { return shop.Visit(t.Context(), 7) })
		assert.NoError(t, shop.Serve(t.Context(), func(n int) { assert.Equal(t, 7, n) }))
		assert.NoError(t, customer.Err())
		shop.Close()
	})
}

// To ask whether a customer has given up is to receive from a channel of the bubble,
// which from outside is a fatal error.
func TestSnapshotFromOutsideTheBubbleTouchesNoContext(t *testing.T) {
	shop := barber.NewShop[int](1)
	look, seen := make(chan struct{}), make(chan int)
	go func() {
		<-look
		seen <- len(shop.Snapshot().Waiters)
	}()
	synctest.Test(t, func(t *testing.T) {
		testkit.Start(func() error { return shop.Visit(t.Context(), 1) })
		close(look)
		assert.Equal(t, 1, <-seen)
	})
}
