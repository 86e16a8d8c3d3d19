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
	byLiterals container.HashNode[clause]
	literals   []formula.Literal
	queue      container.List[Waiter]
	oldest     Arrival
	tag        *bucket
	position   int32 // in tag.clauses
}

func (cl *clause) Before(o *clause) bool { return cl.oldest < o.oldest }
func (cl *clause) HeapPosition() *int32  { return &cl.position }

func (c *Set) fileClause(w *Waiter, k *link, literals []formula.Literal) {
	var hash uint64
	for _, l := range literals {
		hash = container.Mix(hash, l.Hash())
	}
	for n := c.clauses.Chain(hash); n != nil; n = n.Next {
		if cl := n.Owner; n.Hash == hash && slices.EqualFunc(cl.literals, literals, formula.Literal.Same) {
			k.clause = cl
			cl.queue.PushBack(&k.node, w)
			return
		}
	}
	cl := c.spareClauses.Get()
	cl.literals, cl.oldest = append(cl.literals, literals...), w.arrival
	c.clauses.Insert(&cl.byLiterals, hash, cl)
	k.clause = cl
	cl.queue.PushBack(&k.node, w)
	if moved, _ := c.retag(cl, formula.NoneTag); !moved {
		c.moveClause(cl, literals[0])
	}
}

func (c *Set) unlinkClause(k *link) {
	cl := k.clause
	k.clause = nil
	cl.queue.Remove(&k.node)
	oldest := headArrival(&cl.queue)
	if oldest == cl.oldest {
		return
	}
	cl.oldest = oldest
	updateByAge(cl.tag.clauses, cl, cl.oldest)
	c.refresh(cl.tag)
	if oldest == Nobody {
		c.clauses.Remove(&cl.byLiterals)
		cl.literals, cl.tag = container.Emptied(cl.literals), nil
		c.spareClauses.Put(cl)
	}
}

// retag moves cl to its best false comparison of at least the given kind. It
// reports false if there is none, with a panic if it met one.
//
// A comparison that panics does not count as false. If no other is false
// either, evaluating the waiter's predicate in written order gives true or
// panics, and in both cases the waiter is due to wake.
func (c *Set) retag(cl *clause, least formula.TagKind) (moved bool, f *Failure) {
	var best formula.Literal
	for _, l := range cl.literals {
		kind := l.TagKind()
		if kind < least {
			continue
		}
		if holds, failure := c.recall(l); failure != nil {
			f = failure
		} else if !holds {
			best, least = l, kind+1
		}
	}
	if best.Atom == nil {
		return false, f
	}
	c.moveClause(cl, best)
	return true, nil
}

func (c *Set) moveClause(cl *clause, tag formula.Literal) {
	// The new bucket comes first: were the old one retired before, its index
	// could be recycled under the search that is visiting it.
	from, to := cl.tag, c.bucketFor(tag, Nobody)
	if from != nil {
		from.clauses.Remove(cl)
	}
	if to.clauses == nil {
		to.clauses = new(container.Heap[*clause])
	}
	cl.tag = to
	updateByAge(to.clauses, cl, cl.oldest)
	c.refresh(to)
	if from != nil {
		c.refresh(from)
	}
}
