package workload

import (
	"context"
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/barber"
	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// Barber has one barber and n customers. There is a chair for each: customers
// who were turned away would spin, and the run would measure the mutex.
var Barber = define(Suite{
	Name: "Barber", Title: "Sleeping barber", Sizes: paperSizes,
	Loaded: working(), Peers: paperPeers,
	Op: "one haircut; one barber, and a chair for each customer, who works between visits",
}, driveBarber, []impl[shop]{
	{Explicit, plainOnly, newExplicitShop},
	{AutoSynch, plainOnly, func(n int) shop {
		return &autoShop{Monitor: autosynch.New(newSalon(n)), hasCustomer: customersWaiting.Above(0)}
	}},
	{Untagged, plainOnly, newUntaggedShop},
	{Baseline, plainOnly, func(n int) shop { return &baselineShop{salon: newSalon(n)} }},
	{Channel, plainOnly, func(n int) shop { return &channelShop{make(chan int, n), mailboxes[struct{}](n)} }},
	{Package, plainOnly, func(n int) shop { return barber.NewShop[int](n) }},
})

// A shop serves customers in order of arrival, with no lock held during a cut.
type shop interface {
	Visit(ctx context.Context, customer int) error
	Serve(ctx context.Context, cut func(customer int)) error
}

func driveBarber(r *load.Run, s shop) {
	haircuts, closing := make([]int64, r.N), false
	customers := r.Go(r.N, func(w *load.Worker) {
		for more := true; more; more = w.Next() {
			w.BeginWait()
			must(s.Visit(w.Ctx, w.ID))
			w.EndWait()
			w.Work()
			r.Expect("haircuts of a customer who leaves", haircuts[w.ID], w.Ops()+1)
		}
	})
	barbers := r.Assist(1, func(w *load.Worker) {
		open := true
		cut := func(customer int) {
			haircuts[customer]++
			open = !closing
		}
		for ; open; w.Tally++ {
			must(s.Serve(w.Ctx, cut))
		}
	})
	r.Measure()
	customers.Wait()
	closing = true
	must(s.Visit(context.Background(), 0))
	r.Expect("haircuts given", barbers.Wait(), r.Ops()+1)
}

// A salon is the state of a shop. A customer leaves once finished reaches their ticket.
type salon struct {
	chairs           items
	issued, finished int
	tickets          []int // by customer, for untagged predicates
}

func newSalon(chairs int) salon { return salon{chairs: newItems(chairs)} }

func (s *salon) sit(customer int) (ticket int, ok bool) {
	if s.chairs.Free() == 0 {
		return 0, false
	}
	s.chairs.Push(customer)
	s.issued++
	return s.issued, true
}

type explicitShop struct {
	manual
	salon
	arrived *sync.Cond
	served  []sync.Cond // by customer
}

func newExplicitShop(n int) shop {
	s := &explicitShop{salon: newSalon(n)}
	s.arrived, s.served = s.newCond(), s.newConds(n)
	return s
}

func (s *explicitShop) Visit(_ context.Context, customer int) error {
	s.Lock()
	defer s.Unlock()
	ticket, ok := s.sit(customer)
	if !ok {
		return barber.ErrFull
	}
	s.arrived.Signal()
	for s.test(s.finished < ticket) {
		s.wait(&s.served[customer])
	}
	return nil
}

func (s *explicitShop) Serve(_ context.Context, cut func(int)) error {
	s.Lock()
	for s.test(s.chairs.Len() == 0) {
		s.wait(s.arrived)
	}
	customer := s.chairs.Pop()
	s.Unlock()
	cut(customer)
	s.Lock()
	s.finished++
	s.Unlock()
	s.served[customer].Signal()
	return nil
}

type baselineShop struct {
	broadcaster
	salon
}

func (s *baselineShop) Visit(_ context.Context, customer int) error {
	s.Lock()
	defer s.Unlock()
	ticket, ok := s.sit(customer)
	if !ok {
		return barber.ErrFull
	}
	if s.chairs.Len() == 1 { // Otherwise the barber is awake.
		s.changed.Broadcast()
	}
	for s.test(s.finished < ticket) {
		s.sleep()
	}
	return nil
}

func (s *baselineShop) Serve(_ context.Context, cut func(int)) error {
	s.Lock()
	for s.test(s.chairs.Len() == 0) {
		s.sleep()
	}
	customer := s.chairs.Pop()
	s.Unlock()
	cut(customer)
	s.Lock()
	s.finished++
	s.leave(true)
	return nil
}

var (
	customersWaiting = autosynch.Threshold(func(s *salon) int { return s.chairs.Len() })
	haircutsFinished = autosynch.Threshold(func(s *salon) int { return s.finished })
)

type autoShop struct {
	*autosynch.Monitor[salon]
	hasCustomer autosynch.Predicate[salon]
	untagged    []autosynch.Predicate[salon] // by customer, or nil
}

func newUntaggedShop(n int) shop {
	state := newSalon(n)
	state.tickets = make([]int, n)
	return &autoShop{
		Monitor:     autosynch.New(state),
		hasCustomer: autosynch.Func(func(s *salon) bool { return s.chairs.Len() > 0 }),
		untagged: funcs(n, func(id int) func(*salon) bool {
			return func(s *salon) bool { return s.finished >= s.tickets[id] }
		}),
	}
}

func (a *autoShop) Visit(ctx context.Context, customer int) error {
	s := a.Enter()
	defer a.Exit()
	ticket, ok := s.sit(customer)
	if !ok {
		return barber.ErrFull
	}
	if a.untagged != nil {
		s.tickets[customer] = ticket
		return a.WaitUntil(ctx, a.untagged[customer])
	}
	return a.WaitUntil(ctx, haircutsFinished.AtLeast(ticket))
}

func (a *autoShop) Serve(ctx context.Context, cut func(int)) error {
	var customer int
	if err := a.When(ctx, a.hasCustomer, func(s *salon) { customer = s.chairs.Pop() }); err != nil {
		return err
	}
	cut(customer)
	a.Enter().finished++
	a.Exit()
	return nil
}

type channelShop struct {
	chairs chan int
	served []chan struct{}
}

func (s *channelShop) Visit(_ context.Context, customer int) error {
	select {
	case s.chairs <- customer:
		<-s.served[customer]
		return nil
	default:
		return barber.ErrFull
	}
}

func (s *channelShop) Serve(_ context.Context, cut func(int)) error {
	customer := <-s.chairs
	cut(customer)
	s.served[customer] <- struct{}{}
	return nil
}
