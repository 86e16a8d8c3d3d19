package container

import "iter"

// A List is an intrusive doubly linked list. container/list would allocate
// for each wait.
type List[T any] struct{ Head, Tail *Node[T] }

// A Node is a T's place in at most one list.
type Node[T any] struct {
	Prev, Next *Node[T]
	Owner      *T
}

// Empty reports whether l has no node.
func (l *List[T]) Empty() bool { return l.Head == nil }

// PushBack appends n, which is in no list, as the place of owner.
func (l *List[T]) PushBack(n *Node[T], owner *T) {
	n.Prev, n.Owner = l.Tail, owner
	if l.Tail == nil {
		l.Head = n
	} else {
		l.Tail.Next = n
	}
	l.Tail = n
}

// PushFront prepends n, which is in no list, as the place of owner.
func (l *List[T]) PushFront(n *Node[T], owner *T) {
	n.Next, n.Owner = l.Head, owner
	if l.Head == nil {
		l.Tail = n
	} else {
		l.Head.Prev = n
	}
	l.Head = n
}

// Remove takes out n, which is in l. It keeps its Owner.
func (l *List[T]) Remove(n *Node[T]) {
	if n.Prev == nil {
		l.Head = n.Next
	} else {
		n.Prev.Next = n.Next
	}
	if n.Next == nil {
		l.Tail = n.Prev
	} else {
		n.Next.Prev = n.Prev
	}
	n.Prev, n.Next = nil, nil
}

// All iterates over the owners, first to last. The loop may remove the present one.
func (l *List[T]) All() iter.Seq[*T] {
	return func(yield func(*T) bool) {
		for n := l.Head; n != nil; {
			owner := n.Owner
			n = n.Next
			if !yield(owner) {
				return
			}
		}
	}
}
