package index

import (
	"cmp"

	"github.com/autosynch/monitors/internal/formula"
)

// A tree holds threshold buckets of one direction, weakest tag first, so the
// tags that a value satisfies are a prefix of it. It is an AVL tree in which
// every node knows the oldest waiter beneath it, which finds the oldest waiter
// of a prefix in O(log n).
//
// The paper uses a heap and wakes the weakest tag. That starves large requests
// for as long as small ones keep coming.
type tree struct {
	root, weakest *bucket
	kind          formula.Outcome // what its tags accept, Equal aside
}

// weaker reports whether every value that satisfies other's tag satisfies b's.
// They are different tags of one tree.
func (b *bucket) weaker(other *bucket) bool {
	o := formula.CompareOrdinals(b.key, other.key)
	if b.boxed != nil {
		o = b.boxed.Key.Compare(other.boxed.Key)
	}
	// b is weaker if it accepts other's key as a value. For equal keys, that
	// picks the operator that is not strict.
	switch o {
	case formula.Less:
		return b.accepts&formula.Greater != 0
	case formula.Greater:
		return b.accepts&formula.Less != 0
	default:
		return b.accepts&formula.Equal != 0
	}
}

// mayHold is a quick test that rules out most searches: of scalar tags, none holds unless the weakest does.
func (t *tree) mayHold(v *value) bool {
	b := t.weakest
	return b != nil && (b.boxed != nil || v.nan || b.accepts&formula.CompareOrdinals(v.word, b.key) != 0)
}

// oldest returns the bucket with the oldest waiter whose tag v satisfies.
func (t *tree) oldest(v *value) *bucket {
	var found *bucket
	best := Nobody
	for n := t.root; n != nil && n.oldestBelow < best; {
		if !n.satisfiedBy(v) {
			n = n.left
			continue
		}
		if oldest := min(n.oldest, n.left.subtreeOldest()); oldest < best {
			found, best = n, oldest
		}
		n = n.right
	}
	// The waiter is in found, or in its left subtree.
	for found != nil && found.oldest != best {
		if found.left.subtreeOldest() == best {
			found = found.left
		} else {
			found = found.right
		}
	}
	return found
}

// weakestUnsatisfied returns the first bucket in order whose tag v does not satisfy, or nil.
func (t *tree) weakestUnsatisfied(v *value) (found *bucket) {
	for n := t.root; n != nil; {
		if n.satisfiedBy(v) {
			n = n.right
		} else {
			found, n = n, n.left
		}
	}
	return found
}

func (b *bucket) subtreeOldest() Arrival {
	if b == nil {
		return Nobody
	}
	return b.oldestBelow
}

func (b *bucket) subtreeHeight() int8 {
	if b == nil {
		return 0
	}
	return b.height
}

// propagate tells b's ancestors that its oldest waiter changed.
func (b *bucket) propagate() {
	for n := b; n != nil; n = n.parent {
		oldest := min(n.oldest, n.left.subtreeOldest(), n.right.subtreeOldest())
		if oldest == n.oldestBelow {
			return
		}
		n.oldestBelow = oldest
	}
}

func (t *tree) insert(b *bucket) {
	var parent *bucket
	at := &t.root
	for *at != nil {
		parent = *at
		if b.weaker(parent) {
			at = &parent.left
		} else {
			at = &parent.right
		}
	}
	b.parent, b.height, b.oldestBelow = parent, 1, b.oldest
	*at = b
	if parent == nil || parent == t.weakest && parent.left == b {
		t.weakest = b
	}
	parent.propagate()
	t.rebalance(parent)
}

// remove takes out b, which has no waiter left.
func (t *tree) remove(b *bucket) {
	b.oldest = Nobody
	b.propagate()
	if b == t.weakest {
		t.weakest = cmp.Or(b.right, b.parent) // Balance makes b.right a leaf.
	}
	if b.left != nil && b.right != nil {
		t.swapWithSuccessor(b)
	}
	child, parent := b.left, b.parent
	if child == nil {
		child = b.right
	}
	t.replace(b, child)
	b.left, b.right, b.parent, b.height = nil, nil, nil, 0
	t.rebalance(parent)
}

// swapWithSuccessor exchanges the places of b and the next bucket in order.
func (t *tree) swapWithSuccessor(b *bucket) {
	next := b.right
	for next.left != nil {
		next = next.left
	}
	left, right, nextParent, nextRight := b.left, b.right, next.parent, next.right
	t.replace(b, next)
	next.setLeft(left)
	if next == right {
		next.setRight(b)
	} else {
		next.setRight(right)
		nextParent.setLeft(b)
	}
	b.left = nil
	b.setRight(nextRight)
	b.height, next.height = next.height, b.height
	b.oldestBelow, next.oldestBelow = next.oldestBelow, b.oldestBelow
	b.propagate()
}

// rebalance restores the AVL property from n upwards, after one of n's
// subtrees grew or shrank by one level.
func (t *tree) rebalance(n *bucket) {
	for n != nil {
		before := n.height
		switch lean := n.left.subtreeHeight() - n.right.subtreeHeight(); {
		case lean > 1:
			if n.left.left.subtreeHeight() < n.left.right.subtreeHeight() {
				t.raise(n.left.right)
			}
			n = t.raise(n.left)
		case lean < -1:
			if n.right.right.subtreeHeight() < n.right.left.subtreeHeight() {
				t.raise(n.right.left)
			}
			n = t.raise(n.right)
		default:
			n.summarize()
		}
		if n.height == before {
			return
		}
		n = n.parent
	}
}

// raise rotates b into its parent's place and returns it.
func (t *tree) raise(b *bucket) *bucket {
	parent := b.parent
	t.replace(parent, b)
	if parent.left == b {
		parent.setLeft(b.right)
		b.setRight(parent)
	} else {
		parent.setRight(b.left)
		b.setLeft(parent)
	}
	parent.summarize()
	b.summarize()
	return b
}

// replace hangs b, which may be nil, where old hangs.
func (t *tree) replace(old, b *bucket) {
	switch parent := old.parent; {
	case parent == nil:
		t.root = b
	case parent.left == old:
		parent.left = b
	default:
		parent.right = b
	}
	if b != nil {
		b.parent = old.parent
	}
}

func (b *bucket) setLeft(child *bucket) {
	b.left = child
	if child != nil {
		child.parent = b
	}
}

func (b *bucket) setRight(child *bucket) {
	b.right = child
	if child != nil {
		child.parent = b
	}
}

func (b *bucket) summarize() {
	b.height = 1 + max(b.left.subtreeHeight(), b.right.subtreeHeight())
	b.oldestBelow = min(b.oldest, b.left.subtreeOldest(), b.right.subtreeOldest())
}
