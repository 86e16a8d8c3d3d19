//go:build !explore

// Package primitive holds every operation by which the library's goroutines
// affect each other: locks, atomics, sleeping, waking and starting a goroutine.
//
// In an ordinary build each is an alias or a thin wrapper of the standard one. The explore
// build tag swaps them for versions that first ask the explorer (internal/test/explore)
// which goroutine is to go next. The explorer can thus run the shipped code through
// one schedule after another. It cannot see synchronization that bypasses this package.
package primitive

import (
	"context"
	"sync"
	"sync/atomic"
)

//nolint:revive // They are documented in sync and sync/atomic.
type (
	Mutex   = sync.Mutex
	RWMutex = sync.RWMutex
	Uint32  = atomic.Uint32
	Uint64  = atomic.Uint64
)

// Send never blocks: wake has room for the one wake-up that can be under way.
func Send(wake chan<- struct{}) { wake <- struct{}{} }

// Receive blocks until wake or done is ready, and reports whether it took wake.
func Receive(wake, done <-chan struct{}) bool {
	select {
	case <-wake:
		return true
	case <-done:
		return false
	}
}

// IsClosed reports whether done, which is never sent on, is closed.
func IsClosed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

// OnCancel is context.AfterFunc.
func OnCancel(ctx context.Context, f func()) (stop func() bool) { return context.AfterFunc(ctx, f) }
