package index

import (
	"iter"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// DefaultScanLimit is how many waiters are cheaper to evaluate one by one than
// to index.
const DefaultScanLimit = 4

// A Set holds waiters and finds those whose predicates hold. Call Init first.
type Set struct {
	// Careful is set by the caller after a panic of OldestDue, until the state changes.
	Careful bool

	state formula.State
	tally *formula.Tally

	waiters queue
	count   int

	// indexed is set when count passes scanLimit, until it is zero again. While it is
	// set, every conjunction of every waiter is filed. Otherwise none is.
	indexed   bool
	scanLimit int

	// epoch is new for each call that may evaluate, since the state may have changed between
	// calls. Within one epoch, an expression that has been read is not evaluated again.
	epoch uint64

	// A search evaluates each index in active, and calls each function in polled. The indexes
	// of table entries are in neither; see entries.
	active  container.List[index]
	polled  container.Roster[formula.Test, bucket]
	entries entries

	// EachDue removes waiters as it goes, which may take away the very index that it would
	// visit next. So it keeps its place in cursor, and polled keeps its gaps while releasing is set.
	cursor    *container.Node[index]
	releasing bool

	recent  *index // of the last new bucket, and likely of the next
	indexes container.HashTable[index]
	buckets container.HashTable[bucket]
	clauses container.HashTable[clause]

	spareIndexes container.Spares[index]
	spareBuckets container.Spares[bucket]
	spareClauses container.Spares[clause]
	scratch      []formula.Literal
}

// Init binds s to a state, and to the tally of evaluations on it.
func (s *Set) Init(state formula.State, tally *formula.Tally) {
	s.state, s.tally, s.scanLimit = state, tally, DefaultScanLimit
}

// SetScanLimit sets how many waiters s, which is empty, evaluates one by one.
func (s *Set) SetScanLimit(n int) { s.scanLimit = n }

// Len returns the number of waiters.
func (s *Set) Len() int { return s.count }

// All iterates over the waiters, oldest first.
func (s *Set) All() iter.Seq[*Waiter] { return s.waiters.All() }

// Add puts w, which is in no set, in s. It does not panic, although it
// may evaluate expressions that do.
func (s *Set) Add(w *Waiter) {
	s.waiters.PushBack(&w.node, w)
	s.count++
	switch l := w.Predicate.Left(); {
	case s.indexed && !w.Predicate.IsPair() && l.Expr.Entry == nil && l.Expr.Test == nil:
		k := &w.links[0] // This is fileNewcomers for its commonest case.
		k.bucket = s.bucketFor(l, l.Accepts, w.Arrival)
		k.bucket.queue.PushBack(&k.node, w)
	case s.indexed || s.count > s.scanLimit:
		s.fileNewcomers(w)
	}
}

// fileNewcomers files w, which is the youngest, and all the others if none was filed yet.
func (s *Set) fileNewcomers(w *Waiter) {
	s.epoch++
	n := &w.node
	if !s.indexed {
		s.indexed, n = true, s.waiters.Head
	}
	for ; n != nil; n = n.Next {
		s.file(n.Owner)
	}
	if !s.entries.stale.Empty() {
		// No search follows an arrival, so the next exit would otherwise pay for all arrivals.
		// An entry that panics stays stale, for that exit to deal with.
		Succeeds(s.refreshEntries)
	}
}

// Remove takes out w, which is in s.
func (s *Set) Remove(w *Waiter) {
	s.waiters.Remove(&w.node)
	s.count--
	isPair := w.Predicate.IsPair()
	w.Predicate = formula.Formula{}
	if !s.indexed {
		return
	}
	s.indexed = s.count > 0
	// This is unlink for its commonest case.
	if k, b := &w.links[0], w.links[0].bucket; !isPair && b != nil && b.queue.Head == b.queue.Tail && len(b.clauses) == 0 {
		k.bucket, b.queue = nil, queue{}
		s.dropBucket(b)
		return
	}
	for i := range w.links {
		s.unlink(&w.links[i])
	}
	if w.more != nil {
		for i := range *w.more {
			s.unlink(&(*w.more)[i])
		}
		*w.more = container.Emptied(*w.more)
	}
}

// file queues w on each of its conjunctions. Waiters are filed in order of
// arrival and stay until they leave, so every queue is oldest first.
func (s *Set) file(w *Waiter) {
	p := w.Predicate
	if p.IsPair() && !p.IsConjunction() && p.Left().Expr != nil && p.Right().Expr != nil {
		// This is the loop below for its commonest case, as in "enough items, or closed".
		s.fileComparison(w, &w.links[0], p.Left())
		s.fileComparison(w, &w.links[1], p.Right())
		return
	}
	n := p.Conjunctions(false)
	w.reserveLinks(n)
	for i := range n {
		s.scratch = p.AppendConjunction(s.scratch[:0], i, false)
		if len(s.scratch) == 1 {
			s.fileComparison(w, w.link(i), s.scratch[0])
		} else {
			s.fileClause(w, w.link(i), s.scratch)
		}
		s.scratch = container.Emptied(s.scratch)
	}
}

func (s *Set) fileComparison(w *Waiter, k *link, l formula.Literal) {
	accepts := l.Accepts
	if l.Expr.Test != nil && accepts == formula.Equal {
		accepts = whenPolled
	}
	k.bucket = s.bucketFor(l, accepts, w.Arrival)
	k.bucket.queue.PushBack(&k.node, w)
}

func (s *Set) unlink(k *link) {
	if b := k.bucket; b != nil {
		k.bucket = nil
		b.queue.Remove(&k.node)
		s.refresh(b)
	} else if k.clause != nil {
		s.unlinkClause(k)
	}
}
