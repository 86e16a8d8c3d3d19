package index

// bounds holds the threshold buckets of one expression and direction, and finds
// the oldest waiter whose tag a value satisfies.
//
// Keys often rise with arrival, as tickets and log indexes do. Such buckets form
// the run: a list in which each is both younger and stronger than the one
// before, so that only the first needs a look, and every operation is O(1). A
// bucket that does not fit that order goes to the tree, and stays there.
type bounds struct {
	first, last *bucket // the run, linked by left and right; all are active
	tree        tree
}

func (b *bucket) inRun() bool { return b.height == 0 }

// insert adds b, which is about to get its first waiter.
func (bs *bounds) insert(b *bucket) {
	switch {
	case bs.last == nil:
		bs.first = b
	case bs.last.weaker(b):
		b.left, bs.last.right = bs.last, b
	default:
		bs.tree.insert(b)
		return
	}
	bs.last = b
}

// remove takes out b, which has no waiter left.
func (bs *bounds) remove(b *bucket) {
	if !b.inRun() {
		bs.tree.remove(b)
		return
	}
	if b.left == nil {
		bs.first = b.right
	} else {
		b.left.right = b.right
	}
	if b.right == nil {
		bs.last = b.left
	} else {
		b.right.left = b.left
	}
	b.left, b.right = nil, nil
}

// reorder restores the order after b's oldest waiter changed. If b is still in
// the run and has none, the caller must remove it.
func (bs *bounds) reorder(b *bucket) {
	switch {
	case !b.inRun():
		b.propagate()
	case !bs.staysInRun(b):
		bs.remove(b)
		bs.tree.insert(b)
	}
}

func (bs *bounds) staysInRun(b *bucket) bool {
	if b.oldest == Nobody {
		// A key that was alone is likely to come again, and worth keeping in the tree.
		return bs.first != bs.last
	}
	return (b.left == nil || b.left.oldest <= b.oldest) && (b.right == nil || b.oldest <= b.right.oldest)
}

// oldest returns the bucket with the oldest waiter whose tag p satisfies, or nil.
func (bs *bounds) oldest(p *probe) (found *bucket) {
	if b := bs.first; b != nil && b.satisfiedBy(p) {
		found = b
	}
	if bs.tree.root.subtreeOldest() != Nobody && bs.tree.weakest.satisfiedBy(p) {
		found = older(found, bs.tree.oldest(p))
	}
	return found
}
