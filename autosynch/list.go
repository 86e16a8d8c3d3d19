package autosynch

// A list is an intrusive doubly linked list. container/list would allocate
// for each wait.
type list[T any] struct{ head, tail *node[T] }

// A node is a T's place in at most one list.
type node[T any] struct {
	prev, next *node[T]
	owner      *T
}

func (l *list[T]) empty() bool { return l.head == nil }

func (l *list[T]) pushBack(n *node[T], owner *T) {
	n.prev, n.owner = l.tail, owner
	if l.tail == nil {
		l.head = n
	} else {
		l.tail.next = n
	}
	l.tail = n
}

func (l *list[T]) remove(n *node[T]) {
	if n.prev == nil {
		l.head = n.next
	} else {
		n.prev.next = n.next
	}
	if n.next == nil {
		l.tail = n.prev
	} else {
		n.next.prev = n.prev
	}
	n.prev, n.next = nil, nil
}
