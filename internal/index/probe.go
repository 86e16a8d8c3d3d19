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

// FirstTrue returns the oldest waiter whose predicate holds, or nil. It is for
// checks, and leaves the tally as it was. A waiter whose evaluation reads the
// clock is passed over: its timer may be about to fire.
func (c *Set) FirstTrue() *Waiter {
	defer func(before formula.Tally) { *c.tally = before }(*c.tally)
	for w := range c.All() {
		c.tally.ReadClock = false
		if holds, _ := c.Evaluate(w); holds && !c.tally.ReadClock {
			return w
		}
	}
	return nil
}
