package index

import (
	"slices"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// A clause is a conjunction of several comparisons, shared by all who wait on
// it. Clauses and buckets together are the paper's predicate table.
//
// The paper fixes a conjunction's tag for good, and evaluates the rest of it
// on every exit for as long as the tag holds. Here a clause that is found false
// moves to the best of its false comparisons, and costs nothing more until that
// one comes true.
type clause struct {
	byTerms  container.HashNode[clause]
	terms    []term
	queue    queue
	oldest   Arrival
	tag      *bucket
	position int32 // in tag.clauses
}

// A term is one comparison of a clause.
type term struct {
	formula.Literal
	index *index
}

func (c *clause) Before(o *clause) bool { return c.oldest < o.oldest }
func (c *clause) HeapPosition() *int32  { return &c.position }

func (s *Set) fileClause(w *Waiter, k *link, literals []formula.Literal) {
	var hash uint64
	for _, l := range literals {
		hash = container.Mix(hash, l.Hash())
	}
	for n := s.clauses.Chain(hash); n != nil; n = n.Next {
		if c := n.Owner; n.Hash == hash && slices.EqualFunc(c.terms, literals, term.Same) {
			k.clause = c
			c.queue.PushBack(&k.node, w)
			return
		}
	}
	c := s.spareClauses.Get()
	for _, l := range literals {
		c.terms = append(c.terms, term{l, s.useIndex(l.Expr)})
	}
	c.oldest = w.Arrival
	s.clauses.Insert(&c.byTerms, hash, c)
	k.clause = c
	c.queue.PushBack(&k.node, w)
	if moved, _ := s.retag(c, formula.NoneTag); !moved {
		s.move(c, literals[0])
	}
}

func (s *Set) unlinkClause(k *link) {
	c := k.clause
	k.clause = nil
	c.queue.Remove(&k.node)
	c.oldest = oldestIn(&c.queue)
	if c.tag != nil { // It has none if an expression ended the goroutine that was filing it.
		updateByAge(&c.tag.clauses, c, c.oldest)
		s.refresh(c.tag)
	}
	if c.oldest == Nobody {
		for _, t := range c.terms {
			s.releaseIndex(t.index)
		}
		s.clauses.Remove(&c.byTerms)
		c.terms, c.tag = container.Emptied(c.terms), nil
		s.spareClauses.Put(c)
	}
}

// retag files c under one of its comparisons that is false, and reports whether it found one. It
// prefers the kind of tag that rules out most for least work, and ignores kinds worse than least.
// If it found none, sure reports whether all that it looked at were true, and none panicked.
//
// A comparison may panic here that Go would never reach, as the second does in
// "p != nil && p.n > 0". It then counts as neither true nor false. If no other comparison is
// false, evaluating a waiter's predicate in the written order gives true or panics, and in
// both cases the waiter is due.
func (s *Set) retag(c *clause, least formula.TagKind) (moved, sure bool) {
	var best formula.Literal
	sure = true
	for _, t := range c.terms {
		kind := t.TagKind()
		switch {
		case kind < least:
		case t.index.validUntil < s.epoch && !Succeeds(func() { s.read(t.index) }):
			sure = false
		case !s.holds(t.index, t.Literal):
			best, least = t.Literal, kind+1
		}
	}
	if best.Atom == nil {
		return false, sure
	}
	s.move(c, best)
	return true, false
}

func (s *Set) move(c *clause, tag formula.Literal) {
	from, to := c.tag, s.bucketFor(tag, tag.Accepts, c.oldest)
	if from != nil {
		from.clauses.Remove(c)
	}
	c.tag = to
	to.clauses.Update(c)
	s.refresh(to)
	if from != nil {
		s.refresh(from)
	}
}

// confirm returns the queue with the oldest waiter of b, whose tag holds. If the rest of
// that waiter's conjunction is false, it files the conjunction elsewhere and returns nil.
// sure is false if the queue may be due only because of a panic.
func (s *Set) confirm(b *bucket) (q *queue, sure bool) {
	if oldestIn(&b.queue) == b.oldest {
		return &b.queue, true
	}
	c := b.clauses[0]
	moved, sure := s.retag(c, formula.NoneTag)
	if moved {
		return nil, false
	}
	return &c.queue, sure
}

// promote gives a clause that fell back on ix, a Func that is false, the chance of a real tag again.
//
// Say each of many waiters has "turn == mine && f()", with an f of its own. While it is a
// waiter's turn, f is its only false comparison, so its clause moves there. If the clause
// stayed, every exit would go on calling every f, long after the turn had passed.
func (s *Set) promote(ix *index) {
	// A Func is 0 or 1, so the tags that are false now are those that the other value would satisfy.
	ix.value.word ^= 1
	b := s.oldestTrueTag(ix)
	ix.value.word ^= 1
	if b != nil && len(b.clauses) > 0 {
		s.retag(b.clauses[0], formula.ThresholdTag)
	}
}
