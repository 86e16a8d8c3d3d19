package autosynch

import "slices"

// A clause is a conjunction of several comparisons, shared by all who wait on
// it. Clauses and buckets together are the paper's predicate table.
//
// The paper fixes a conjunction's tag for good, and evaluates the rest of it
// on every exit for as long as the tag holds. Here a clause that is found false
// moves to the best of its false comparisons, and costs nothing more until that
// one comes true.
type clause struct {
	byLiterals hashNode[clause]
	literals   []literal
	queue      list[waiter]
	oldest     arrival
	tag        *bucket
	position   int32 // in tag.clauses
}

func (cl *clause) oldestArrival() arrival { return cl.oldest }
func (cl *clause) heapPosition() *int32   { return &cl.position }

func (c *manager) fileClause(w *waiter, k *link, literals []literal) {
	var hash uint64
	for _, l := range literals {
		hash = mix(hash, l.hash())
	}
	for n := c.clauses.chain(hash); n != nil; n = n.next {
		if cl := n.owner; n.hash == hash && slices.EqualFunc(cl.literals, literals, literal.same) {
			k.clause = cl
			cl.queue.pushBack(&k.node, w)
			return
		}
	}
	cl := c.spareClauses.get()
	cl.literals, cl.oldest = append(cl.literals, literals...), w.arrival
	c.clauses.insert(&cl.byLiterals, hash, cl)
	k.clause = cl
	cl.queue.pushBack(&k.node, w)
	if !c.retag(cl, noneTag) {
		c.moveClause(cl, literals[0])
	}
	c.failure = nil
}

func (c *manager) unlinkClause(k *link) {
	cl := k.clause
	k.clause = nil
	cl.queue.remove(&k.node)
	oldest := headArrival(&cl.queue)
	if oldest == cl.oldest {
		return
	}
	cl.oldest = oldest
	cl.tag.clauses.update(cl)
	c.refresh(cl.tag)
	if oldest == nobody {
		c.clauses.remove(&cl.byLiterals)
		clear(cl.literals)
		cl.literals, cl.tag = cl.literals[:0], nil
		c.spareClauses.put(cl)
	}
}

// retag moves cl to its best false comparison of at least the given kind. It
// reports false if there is none.
//
// A comparison that panics does not count as false. If no other is false
// either, evaluating the waiter's predicate in written order gives true or
// panics, and in both cases the waiter is due to wake.
func (c *manager) retag(cl *clause, least tagKind) bool {
	var best literal
	for _, l := range cl.literals {
		if kind := l.tagKind(); kind >= least && c.isFalse(l) {
			best, least = l, kind+1
		}
	}
	if best.atom == nil {
		return false
	}
	c.moveClause(cl, best)
	return true
}

func (c *manager) moveClause(cl *clause, tag literal) {
	// The new bucket comes first: were the old one retired before, its index
	// could be recycled under the search that is visiting it.
	from, to := cl.tag, c.bucketFor(tag)
	if from != nil {
		from.clauses.remove(cl)
	}
	if to.clauses == nil {
		to.clauses = new(ageHeap[*clause])
	}
	cl.tag = to
	to.clauses.update(cl)
	c.refresh(to)
	if from != nil {
		c.refresh(from)
	}
}
