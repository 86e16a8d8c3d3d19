package index

import (
	"math"
	"time"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
)

// An index stands for one expression, for as long as a waiter's predicate mentions it. It
// has the expression's last value, and finds the oldest waiter whose tag that satisfies.
//
// Its == tags are in Set.buckets, where the value leads straight to the one that holds.
// Its other tags are in trees and unequal.
type index struct {
	expr       *formula.Expr
	value      value
	validUntil uint64 // the last epoch in which value is good

	trees   []tree                  // of the threshold tags; see treeFor
	unequal container.Heap[*bucket] // the != tags, by age

	users int // buckets, and comparisons in clauses
	tags  int // buckets that are not polled; while there are any, the index is active

	byExpr container.HashNode[index]
	node   container.Node[index] // in Set.active
	entry  *entry                // kept for use again; in use only if expr.Entry is set
}

// untilWritten is the validUntil of a table entry whose writes are being followed.
const untilWritten = math.MaxUint64

// A value is the result of an expression.
type value struct {
	word    uint64       // an ordinal, or the hash of what is in cell
	cell    formula.Cell // set unless it is a scalar
	nan     bool
	instant time.Time // what a timed expression counted from
}

func (v *value) compare(key uint64, boxed *formula.Boxed) formula.Outcome {
	switch {
	case boxed != nil:
		return v.cell.Compare(boxed.Key)
	case v.nan:
		return formula.Unordered
	}
	return formula.CompareOrdinals(v.word, key)
}

// useIndex returns the index of e, and counts one more user of it.
func (s *Set) useIndex(e *formula.Expr) *index {
	for n := s.indexes.Chain(e.Hash); n != nil; n = n.Next {
		if ix := n.Owner; ix.expr.Same(e) {
			ix.users++
			return ix
		}
	}
	ix := s.spareIndexes.Get()
	ix.expr, ix.users = e, 1
	s.indexes.Insert(&ix.byExpr, e.Hash, ix)
	return ix
}

func (s *Set) releaseIndex(ix *index) {
	ix.users--
	if ix.users == 0 {
		s.dropIndex(ix)
	}
}

func (s *Set) dropIndex(ix *index) {
	s.indexes.Remove(&ix.byExpr)
	ix.expr, ix.value, ix.validUntil, ix.trees = nil, value{}, 0, ix.trees[:0]
	s.spareIndexes.Put(ix)
}

// read brings ix.value up to date. If the expression panics, so does read, and s is unchanged.
func (s *Set) read(ix *index) {
	if ix.validUntil >= s.epoch {
		return
	}
	s.tally.Evaluations++
	e, v := ix.expr, &ix.value
	if e.Read == nil {
		v.cell, v.word = e.Load(s.state, v.cell)
	} else {
		v.word, v.nan = e.Read(s.state, s.tally)
	}
	if e.Timed {
		v.instant = s.tally.Instant
	}
	ix.validUntil = s.epoch
}

// holds evaluates the comparison l, whose index is ix. If l is false only because it is
// too early, the tally learns when it will be true.
func (s *Set) holds(ix *index, l formula.Literal) bool {
	s.read(ix)
	o := ix.value.compare(l.Key, l.Boxed)
	if l.Expr.Timed && o == formula.Less {
		s.tally.Expect(formula.Deadline(ix.value.instant, l.Key))
	}
	return l.Accepts&o != 0
}

// oldestTrueTag reads ix. It returns, of the buckets whose tags hold, the one with the
// oldest waiter, or nil.
func (s *Set) oldestTrueTag(ix *index) (found *bucket) {
	v := &ix.value
	if e := ix.expr; ix.validUntil < s.epoch && e.Integer {
		s.tally.Evaluations++ // This is read, without its call.
		v.word, _ = e.Read(s.state, s.tally)
		ix.validUntil = s.epoch
	} else {
		s.read(ix)
	}
	if len(ix.trees) > 0 {
		for i := range ix.trees {
			if t := &ix.trees[i]; t.mayHold(v) {
				found = older(found, t.oldest(v))
			}
		}
		return found
	}
	hash := formula.TagHash(ix.byExpr.Hash, formula.Equal, v.word)
	for n := s.buckets.Chain(hash); n != nil && !v.nan; n = n.Next {
		if b := n.Owner; b.key == v.word && b.index == ix && b.accepts == formula.Equal && (b.boxed == nil || b.satisfiedBy(v)) {
			found = b
			break
		}
	}
	if len(ix.unequal) > 0 {
		return older(found, ix.oldestUnequal())
	}
	return found
}

// oldestUnequal is oldestTrueTag for the != tags. A value fails at most one of them, so
// the oldest that it satisfies is the root of the heap or one of the root's two children.
func (ix *index) oldestUnequal() (found *bucket) {
	for _, b := range ix.unequal[:min(3, len(ix.unequal))] {
		if b.satisfiedBy(&ix.value) {
			found = older(found, b)
		}
	}
	return found
}

// nextDeadline returns the moment at which time will make another tag of ix true, if there
// is one. ix is a timed expression that has been read.
func (ix *index) nextDeadline() (at time.Time, ok bool) {
	b := ix.treeFor(formula.Greater | formula.Equal).weakestUnsatisfied(&ix.value)
	if b == nil || ix.value.nan {
		return time.Time{}, false
	}
	return formula.Deadline(ix.value.instant, b.key), true
}

// treeFor returns the tree for tags with a threshold operator. Tags share a tree
// if they have the same direction and agree about NaN.
func (ix *index) treeFor(accepts formula.Outcome) *tree {
	kind := accepts &^ formula.Equal
	for i := range ix.trees {
		if ix.trees[i].kind == kind {
			return &ix.trees[i]
		}
	}
	ix.trees = append(ix.trees, tree{kind: kind})
	return &ix.trees[len(ix.trees)-1]
}
