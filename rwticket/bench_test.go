package rwticket_test

import (
	"sync"
	"testing"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/rwticket"
)

func BenchmarkLock(b *testing.B) {
	var rw rwticket.RWMutex
	writes := 0
	for b.Loop() {
		rw.Lock()
		writes++
		rw.Unlock()
	}
}

func BenchmarkOneWriteInSix(b *testing.B) {
	testkit.Contend(b, func(goroutines int) func(int) error {
		var rw rwticket.RWMutex
		calls := make([]int, goroutines)
		return func(id int) error {
			var lock sync.Locker = &rw
			if (id+calls[id])%6 != 0 {
				lock = rw.RLocker()
			}
			lock.Lock()
			calls[id]++
			lock.Unlock()
			return nil
		}
	})
}
