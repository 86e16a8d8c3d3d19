package index

import (
	"time"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// A memo holds the values of expressions for the length of one call, during
// which the state is still. However many conjunctions the call has to look
// into, it then evaluates each expression at most twice.
type memo struct {
	byExpr   container.HashTable[reading]
	readings container.List[reading]
	spare    container.Spares[reading]
	cells    formula.Cells
}

type reading struct {
	probe
	expr    *formula.Expr
	instant time.Time // what a timed expression counted from
	hashed  container.HashNode[reading]
	node    container.Node[reading]
}

func (m *memo) find(e *formula.Expr) *reading {
	for n := m.byExpr.Chain(e.Hash); n != nil; n = n.Next {
		if r := n.Owner; n.Hash == e.Hash && r.expr.ID == e.ID && formula.SameEntry(r.expr.Entry, e.Entry) {
			return r
		}
	}
	return nil
}

// remember keeps p, which was just evaluated.
func (c *Set) remember(e *formula.Expr, p *probe) *reading {
	m := &c.memo
	r := m.spare.Get()
	r.probe, r.expr = *p, e
	if e.Timed {
		r.instant = c.tally.Instant
	}
	m.byExpr.Insert(&r.hashed, e.Hash, r)
	m.readings.PushBack(&r.node, r)
	return r
}

// endCall drops what lasts for one call.
func (c *Set) endCall() {
	if !c.memo.readings.Empty() || c.failure != nil {
		c.forget()
	}
}

func (c *Set) forget() {
	m := &c.memo
	for r := range m.readings.All() {
		m.readings.Remove(&r.node)
		m.byExpr.Remove(&r.hashed)
		c.discard(&r.probe)
		r.probe, r.expr = probe{}, nil
		m.spare.Put(r)
	}
	c.failure = nil
}

// recall evaluates l through the memo.
func (c *Set) recall(l formula.Literal) (holds bool, f *Failure) {
	if l.Expr == nil {
		group, negated := l.Group()
		holds, f = c.recallFormula(group)
		return holds != negated, f
	}
	r := c.memo.find(l.Expr)
	if r == nil {
		var p probe
		c.evaluate(l.Expr, &p)
		r = c.remember(l.Expr, &p)
	}
	if r.failure != nil {
		return false, r.failure
	}
	o := r.compare(l.Key, l.Boxed)
	if l.Expr.Timed && o == formula.Less {
		c.tally.Expect(formula.Deadline(r.instant, l.Key))
	}
	return l.Accepts&o != 0, nil
}

// recallFormula evaluates p through the memo, in Go's order.
func (c *Set) recallFormula(p formula.Formula) (holds bool, f *Failure) {
	holds, f = c.recall(p.Left())
	if f != nil || !p.IsPair() || holds != p.IsConjunction() {
		return holds, f
	}
	return c.recall(p.Right())
}
