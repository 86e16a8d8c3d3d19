//go:build explore

package scenarios_test

import (
	"context"

	"github.com/autosynch/monitors/internal/test/explore"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

// A checkedKeys tests the exclusion of key 0, and records the order of admission.
//
// Which lock a new key gets is up to a sync.Pool. So that schedules repeat, calls for
// several keys begin while those are held.
type checkedKeys struct {
	structures.KeyedMutex[int]
	checkedLock
}

func (k *checkedKeys) using(ctx context.Context, role string, keys ...int) func() {
	lock, count := k.Lock, &k.writers
	if role == "r" {
		lock, count = k.RLock, &k.readers
	}
	return func() {
		if unlock, err := lock(ctx, keys...); err == nil {
			k.hold(role, count)
			unlock()
		}
	}
}

func (k *checkedKeys) mustBeFree() {
	_, ok := k.TryLock(0)
	expect(ok, "the key is left held")
}

var _ = register("KeyedMutex", []scenario{
	cancelledFirst("RLock", func() (func(context.Context) error, func()) {
		var km structures.KeyedMutex[int]
		unlock, _ := km.TryLock(0)
		return func(ctx context.Context) error { return testkit.ErrorOf(km.RLock(ctx, 0)) }, unlock
	}),
	{"ReadersKeepBehindAWriter", 2, func() {
		var k checkedKeys
		unlock, _ := k.TryRLock(0)
		parked("writer", k.using(background, "w", 0))
		together(unlock, k.using(background, "r", 0))
		expect(k.admitted[0] == "w", "admitted %v", k.admitted)
		k.mustBeFree()
	}},
	{"WritersKeepBehindAReader", 1, func() {
		var k checkedKeys
		ctx := explore.NewContext()
		unlock, _ := k.TryLock(0)
		parked("writer", k.using(ctx, "first", 0))
		parked("reader", k.using(background, "r", 0))
		together(unlock, ctx.Cancel, k.using(background, "w", 0))
		expect(k.admitted[len(k.admitted)-1] == "w", "admitted %v", k.admitted)
		k.mustBeFree()
	}},
	{"OppositeOrders", 2, func() {
		var k checkedKeys
		unlock, _ := k.TryLock(0, 1)
		parked("reader", k.using(background, "r", 0, 1))
		parked("writer", k.using(background, "w", 1, 0))
		together(unlock)
		expect(len(k.admitted) == 2, "admitted %v", k.admitted)
	}},
})
