// Package container holds the collections that the rest of the module is built
// from. Its subpackages hold those that only the ready-made types need.
//
// None of them locks: the owner's lock protects each. None keeps a removed
// element reachable, and each gives its memory back as it empties.
package container
