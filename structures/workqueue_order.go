package structures

import (
	"slices"
	"time"

	"github.com/autosynch/monitors/internal/container/ring"
)

// dueKeys is a first-in, first-out queue that a key can leave from anywhere, in
// amortized constant time. Links would make every key larger, the delayed ones too.
type dueKeys[K comparable] struct {
	slots []*workKey[K] // nil where a key has left
	head  int           // no key is before it
	len   int
}

func (d *dueKeys[K]) push(k *workKey[K]) {
	k.position = int32(len(d.slots))
	d.slots = append(d.slots, k)
	d.len++
}

// first must be called with a key queued.
func (d *dueKeys[K]) first() *workKey[K] {
	for d.slots[d.head] == nil {
		d.head++
	}
	return d.slots[d.head]
}

func (d *dueKeys[K]) remove(k *workKey[K]) {
	d.slots[k.position] = nil
	d.len--
	if gaps := len(d.slots) - d.len; gaps < 2*d.len+32 {
		return
	}
	d.slots = trimmed(slices.DeleteFunc(d.slots, func(k *workKey[K]) bool { return k == nil }))
	d.head = 0
	for i, k := range d.slots {
		k.position = int32(i)
	}
}

// keysInWork has the times of keys that wait for their Done, in no order.
type keysInWork[K comparable] []keyInWork[K]

type keyInWork[K comparable] struct {
	key *workKey[K]
	at  dueTime
}

func (w *keysInWork[K]) push(k *workKey[K], at dueTime) {
	k.position = int32(len(*w))
	*w = append(*w, keyInWork[K]{k, at})
}

func (w *keysInWork[K]) remove(k *workKey[K]) {
	slots, end := *w, len(*w)-1
	slots[end].key.position = k.position
	slots[k.position] = slots[end]
	slots[end] = keyInWork[K]{}
	*w = trimmed(slots[:end])
}

// trimmed returns s, in less memory if it has far too much.
func trimmed[E any](s []E) []E {
	if ring.Oversized(2*len(s), cap(s)) {
		return append([]E(nil), s...)
	}
	return s
}

// delayedKeys is a heap by time and then by arrival, which a key can leave from
// anywhere. container/heap would box each slot.
type delayedKeys[K comparable] struct {
	slots    []delayedKey[K]
	arrivals uint64
}

type delayedKey[K comparable] struct {
	offset  time.Duration
	arrival uint64
	key     *workKey[K]
}

const keyHeapArity = 4

func (a *delayedKey[K]) before(b *delayedKey[K]) bool {
	return a.offset < b.offset || a.offset == b.offset && a.arrival < b.arrival
}

// first returns the earliest key, or nil.
func (h *delayedKeys[K]) first() *workKey[K] {
	if len(h.slots) == 0 {
		return nil
	}
	return h.slots[0].key
}

func (h *delayedKeys[K]) push(k *workKey[K], offset time.Duration) {
	h.arrivals++
	h.slots = append(h.slots, delayedKey[K]{})
	h.fill(len(h.slots)-1, delayedKey[K]{offset, h.arrivals, k})
}

func (h *delayedKeys[K]) remove(k *workKey[K]) {
	end := len(h.slots) - 1
	last := h.slots[end]
	h.slots = trimmed(slices.Delete(h.slots, end, end+1))
	if last.key != k {
		h.fill(int(k.position), last)
	}
}

// fill moves the gap at i up or down to where slot belongs, and puts it there.
func (h *delayedKeys[K]) fill(i int, slot delayedKey[K]) {
	for i > 0 {
		parent := (i - 1) / keyHeapArity
		if !slot.before(&h.slots[parent]) {
			break
		}
		h.set(i, h.slots[parent])
		i = parent
	}
	for first := keyHeapArity*i + 1; first < len(h.slots); first = keyHeapArity*i + 1 {
		least := first
		for child := first + 1; child < min(first+keyHeapArity, len(h.slots)); child++ {
			if h.slots[child].before(&h.slots[least]) {
				least = child
			}
		}
		if !h.slots[least].before(&slot) {
			break
		}
		h.set(i, h.slots[least])
		i = least
	}
	h.set(i, slot)
}

func (h *delayedKeys[K]) set(i int, slot delayedKey[K]) {
	h.slots[i] = slot
	slot.key.position = int32(i)
}
