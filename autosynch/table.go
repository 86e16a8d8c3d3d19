package autosynch

import (
	"iter"
	"maps"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/values"
)

// A Table is a map, kept in a monitor's state, that tells the monitor which
// keys were written. A goroutine that waits on one entry, through [EqTable],
// [ThresholdTable] or [SinceTable], costs nothing on an exit that left that key alone.
//
// An entry cannot change unnoticed. Values are stored and compared by value,
// no method returns a pointer into the table, and the monitor also notices
// when the whole Table is replaced.
//
// The zero Table is empty and ready to use. A missing key reads as the zero V.
// Like a map, a Table that has been used shares its entries with its copies.
// Like the rest of the state, it may be used only inside its monitor. From
// inside two monitors, it can be moved from one to the other.
type Table[K, V comparable] struct {
	data *tableData[K, V]
}

type tableData[K, V comparable] struct {
	entries map[K]V
	peak    int // the most entries since the map was made
	// written has the hash of each key that is written. A monitor reads it when
	// it is left. The table knows no monitor, so it can move between them.
	written container.Journal
	hasher  formula.TableHasher[K]
}

// Get returns the value for key, or the zero V if there is none.
func (t *Table[K, V]) Get(key K) V {
	v, _ := t.Lookup(key)
	return v
}

// Lookup returns the value for key and whether there is one.
func (t *Table[K, V]) Lookup(key K) (value V, ok bool) {
	if t.data != nil {
		value, ok = t.data.entries[key]
	}
	return value, ok
}

// Set stores value for key.
func (t *Table[K, V]) Set(key K, value V) {
	d := t.data
	if d == nil {
		d = &tableData[K, V]{entries: make(map[K]V), hasher: formula.NewTableHasher[K]()}
	}
	d.entries[key] = value // It panics on a key that is not comparable.
	t.data = d
	d.peak = max(d.peak, len(d.entries))
	d.announce(key)
}

// Delete removes key, which then reads as the zero V.
func (t *Table[K, V]) Delete(key K) {
	d := t.data
	if d == nil {
		return
	}
	delete(d.entries, key)
	d.announce(key)
	// A Go map keeps its peak size for ever.
	if d.peak > container.MaxSpares && len(d.entries) < d.peak/8 {
		d.entries, d.peak = maps.Collect(maps.All(d.entries)), len(d.entries)
		d.written.Shrink(d.journalLength())
	}
}

// Len returns the number of entries.
func (t *Table[K, V]) Len() int {
	if t.data == nil {
		return 0
	}
	return len(t.data.entries)
}

// All iterates over the entries in no fixed order. The loop may call Set and
// Delete, with the same effect as in a range over a map.
func (t *Table[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		d := t.data
		if d == nil {
			return
		}
		for key, value := range d.entries {
			// Delete may have replaced the map that this loop ranges over.
			current, ok := d.entries[key]
			if ok {
				value = current
			}
			if (ok || values.IsNaN(key)) && !yield(key, value) {
				return
			}
		}
	}
}

// journalLength is how many writes between two exits the monitor can follow key by key.
// After more, it evaluates every entry that is waited on. There are fewer entries than
// writes then, so that costs no more than the writes did, unless many goroutines wait
// on keys that are not in the table.
func (d *tableData[K, V]) journalLength() int { return max(256, 2*d.peak) }

func (d *tableData[K, V]) announce(key K) { d.written.Append(d.hasher.Hash(key), d.journalLength()) }

func (t *Table[K, V]) journal() *container.Journal {
	if t.data == nil {
		return nil
	}
	return &t.data.written
}
