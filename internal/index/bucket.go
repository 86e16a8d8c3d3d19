package index

import (
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// A bucket is one tag: a comparison, and the waiters to consider when it holds. It exists
// while it has any.
type bucket struct {
	byTag   container.HashNode[bucket]
	index   *index
	key     uint64
	boxed   *formula.Boxed
	accepts formula.Outcome // or whenPolled

	height   int8  // in a tree
	position int32 // in index.unequal

	oldest  Arrival                 // of all in queue and clauses
	queue   queue                   // those for whom the tag is a whole conjunction
	clauses container.Heap[*clause] // longer conjunctions filed here, by age

	oldestBelow         Arrival // in a tree: the oldest in the subtree, this bucket included
	left, right, parent *bucket

	seat  container.Seat[bucket] // in Set.polled
	since Arrival                // if polled: the arrival of its first waiter
}

func (b *bucket) Before(o *bucket) bool { return b.oldest < o.oldest }
func (b *bucket) HeapPosition() *int32  { return &b.position }

func (b *bucket) satisfiedBy(v *value) bool { return b.accepts&v.compare(b.key, b.boxed) != 0 }

// older returns the bucket with the older waiter. Either may be nil.
func older(a, b *bucket) *bucket {
	if a == nil || b != nil && b.oldest < a.oldest {
		return b
	}
	return a
}

// bucketFor returns the bucket of the comparison l, with accepts as its operator. If there is
// none, it makes one whose oldest waiter is the given one, and the caller must put that in it.
func (s *Set) bucketFor(l formula.Literal, accepts formula.Outcome, oldest Arrival) *bucket {
	hash := formula.TagHash(l.Expr.Hash, accepts, l.Key)
	for n := s.buckets.Chain(hash); n != nil; n = n.Next {
		if b := n.Owner; n.Hash == hash && b.key == l.Key && b.accepts == accepts &&
			b.index.expr.Same(l.Expr) && formula.SameBox(b.boxed, l.Boxed) {
			return b
		}
	}
	b := s.spareBuckets.Get()
	b.key, b.accepts, b.oldest = l.Key, accepts, oldest
	ix := s.recent
	if ix != nil && ix.expr == l.Expr {
		ix.users++
	} else {
		ix = s.useIndex(l.Expr)
		s.recent = ix
	}
	b.index, b.boxed = ix, l.Boxed
	s.buckets.Insert(&b.byTag, hash, b)
	if accepts == formula.Equal && ix.tags > 0 && ix.expr.Entry == nil {
		ix.tags++ // Being in the hash table is all that it needs.
	} else {
		s.placeBucket(b)
	}
	return b
}

// placeBucket puts the new bucket b where a search will find it.
func (s *Set) placeBucket(b *bucket) {
	ix := b.index
	switch b.accepts {
	case whenPolled:
		b.since = b.oldest
		s.polled.Add(&b.seat, b, ix.expr.Test)
		return
	case formula.Equal:
	case formula.NotEqual:
		ix.unequal.Update(b)
	default:
		ix.treeFor(b.accepts).insert(b)
	}
	ix.tags++
	switch {
	case ix.expr.Entry != nil:
		s.watch(ix)
	case ix.tags == 1:
		s.active.PushBack(&ix.node, ix)
	}
}

// dropBucket undoes bucketFor, once b has lost its last waiter.
func (s *Set) dropBucket(b *bucket) {
	ix := b.index
	if b.accepts == formula.Equal && ix.tags > 1 && ix.expr.Entry == nil {
		ix.tags--
	} else {
		s.displaceBucket(b)
	}
	b.index, b.boxed = nil, nil
	s.buckets.Remove(&b.byTag)
	s.spareBuckets.Put(b)
	s.releaseIndex(ix)
}

func (s *Set) displaceBucket(b *bucket) {
	ix := b.index
	switch b.accepts {
	case whenPolled:
		s.polled.Remove(&b.seat)
		if !s.releasing {
			s.polled.Tidy()
		}
		return
	case formula.Equal:
	case formula.NotEqual:
		ix.unequal.Remove(b)
	default:
		ix.treeFor(b.accepts).remove(b)
	}
	ix.tags--
	switch {
	case ix.expr.Entry != nil:
		s.unwatch(ix)
	case ix.tags == 0:
		if s.cursor == &ix.node {
			s.cursor = ix.node.Next
		}
		s.active.Remove(&ix.node)
	}
}

// refresh restores the set after waiters or clauses joined or left b. With none left, b goes.
func (s *Set) refresh(b *bucket) {
	oldest := oldestIn(&b.queue)
	if len(b.clauses) > 0 {
		oldest = min(oldest, b.clauses[0].oldest)
	}
	switch oldest {
	case b.oldest:
		return
	case Nobody:
		s.dropBucket(b)
		return
	}
	b.oldest = oldest
	switch b.accepts {
	case whenPolled, formula.Equal: // Those are not kept by age.
	case formula.NotEqual:
		b.index.unequal.Update(b)
	default:
		b.propagate()
	}
	if b.index.expr.Entry != nil {
		s.entries.markStale(b.index.entry)
	}
}
