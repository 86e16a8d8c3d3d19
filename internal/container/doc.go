// Package container holds the collections that the rest of the module is built
// from. Its subpackages hold those that only the ready-made types need.
//
// They exist so that waiting does not allocate. List, HashTable, Heap and Roster are
// intrusive: an element carries its own node or position as a field, so it can be removed
// without a search. Spares and Pool keep records for reuse. A Journal tells a monitor
// which keys of a table were written.
//
// Only Pool is safe for concurrent use; the others need their owner's lock. None keeps
// a removed element reachable, and each gives its memory back as it empties.
package container
