package index

import (
	"github.com/autosynch/monitors/internal/formula"
)

// A Failure is a panic of an expression, caught in the goroutine that happened
// to evaluate it.
type Failure struct{ Value any }

// A probe is the present value of an expression.
type probe struct {
	word    uint64       // an ordinal, or the hash of cell
	cell    formula.Cell // set unless the value is a scalar
	nan     bool
	failure *Failure // if set, there is no value
}

func (p *probe) compare(key uint64, boxed *formula.Boxed) formula.Outcome {
	switch {
	case p.cell != nil:
		return p.cell.Compare(boxed.Key)
	case p.nan:
		return formula.Unordered
	}
	return formula.CompareOrdinals(p.word, key)
}

// evaluate fills in p, which is zero. The caller must remember or discard it.
func (c *Set) evaluate(e *formula.Expr, p *probe) {
	returned := false
	defer func() {
		if !returned {
			p.failure = &Failure{recover()}
		}
	}()
	c.tally.Evaluations++
	if e.Read != nil {
		p.word, p.nan = e.Read(c.state, c.tally)
	} else {
		p.cell, p.word = e.Load(c.state, &c.memo.cells)
	}
	returned = true
}

func (c *Set) discard(p *probe) {
	if p.cell != nil {
		c.memo.cells.Put(p.cell)
	}
}

// Evaluate evaluates w's predicate as Go would, trusting no index.
func (c *Set) Evaluate(w *Waiter) (holds bool, f *Failure) {
	returned := false
	defer func() {
		if !returned {
			f = &Failure{recover()}
		}
	}()
	holds, returned = w.predicate.Holds(c.state, c.tally), true
	return holds, nil
}

// oldestTrueTag returns the bucket of ix with the oldest waiter whose tag holds.
// If the expression panics, every tag counts as true, and it returns any.
func (c *Set) oldestTrueTag(ix *index) (found *bucket, f *Failure) {
	e := ix.expr
	if e.Read == nil || e.Timed || c.releasing || c.clauses.Count > 0 || c.failure != nil {
		return c.oldestTrueTagByMemo(ix)
	}
	// The commonest case is spelled out: a scalar that is wanted only once.
	evaluating := true
	defer func() {
		if evaluating {
			found, f = ix.active.Head.Owner, &Failure{recover()}
		}
	}()
	c.tally.Evaluations++
	if ordinal, nan := e.Read(c.state, c.tally); nan {
		found = ix.oldest(&probe{nan: true})
	} else if b := ix.only(); b == nil {
		found = ix.oldest(&probe{word: ordinal})
	} else if b.accepts&formula.CompareOrdinals(ordinal, b.key) != 0 {
		found = b
	}
	evaluating = false
	return found, nil
}

func (c *Set) oldestTrueTagByMemo(ix *index) (found *bucket, f *Failure) {
	e := ix.expr
	var fresh probe
	p := &fresh
	r := c.memo.find(e)
	if r != nil {
		p = &r.probe
	} else {
		c.evaluate(e, p)
	}
	if b := ix.only(); p.failure != nil {
		found = ix.active.Head.Owner
	} else if b == nil {
		found = ix.oldest(p)
	} else if b.satisfiedBy(p) {
		found = b
	}
	if e.Timed {
		c.noteNextChange(ix, p, r, found != nil)
	}
	if r == nil {
		// The memo is not worth its cost where the value cannot be wanted again.
		if found != nil && (c.releasing || c.clauses.Count > 0 || p.failure != nil) {
			c.remember(e, p)
		} else {
			c.discard(p)
		}
	}
	return found, p.failure
}

// noteNextChange notes when time will next matter to ix, which has read p. r is nil if
// the expression was just evaluated.
func (c *Set) noteNextChange(ix *index, p *probe, r *reading, hasTrueTag bool) {
	from := c.tally.Instant
	if r != nil {
		from = r.instant
	}
	if ix.watch != nil {
		c.reschedule(ix, p, from)
	} else if b := ix.weakestBound(); b != nil && !hasTrueTag && !p.nan {
		c.tally.Expect(formula.Deadline(from, b.key))
	}
}
