// Package container holds the collections that the rest of the module is built
// from. Its subpackages hold those that only the ready-made types need.
//
// Their owner's lock protects all but Pool. None keeps a removed
// element reachable, and each gives its memory back as it empties.
package container
