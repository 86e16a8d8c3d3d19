package monitorhttp_test

import (
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/monitorhttp"
	"github.com/autosynch/monitors/pbuffer"
	"github.com/autosynch/monitors/rwticket"
	"github.com/autosynch/monitors/structures"
)

// register keeps m alive and registered until the test ends.
func register[T any, P interface {
	*T
	Snapshot() autosynch.Snapshot
}](t *testing.T, name string, m P) {
	unregister := monitorhttp.Register(name, m)
	t.Cleanup(func() {
		unregister()
		runtime.KeepAlive(m)
	})
}

func registerFake(t *testing.T, name string, f fake) { register(t, name, &f) }

var global autosynch.Monitor[int]

func TestWhatCanBeRegistered(t *testing.T) {
	server := new(struct {
		address string
		lock    rwticket.RWMutex
	})
	defer monitorhttp.Register("global", &global)()
	defer monitorhttp.Register("field", &server.lock)()
	register(t, "buffer", pbuffer.New[int](1))
	register(t, "queue", structures.NewQueue[int](1))
	register(t, "keyed", new(structures.KeyedMutex[string]))
	runtime.GC()
	assert.Equal(t, []string{"buffer", "field", "global", "keyed", "queue"}, names(t))
	runtime.KeepAlive(server)
}

func TestUnregisterRemovesOnlyItsOwn(t *testing.T) {
	unregister := monitorhttp.Register("same", &global)
	register(t, "same", &global)
	assert.Equal(t, []string{"same", "same"}, names(t))
	unregister()
	unregister()
	assert.Equal(t, []string{"same"}, names(t))
}

func TestRegisterPanicsOnMisuse(t *testing.T) {
	assert.PanicsWithValue(t, "monitorhttp: Register with an empty name", func() { monitorhttp.Register("", &global) })
	assert.PanicsWithValue(t, "monitorhttp: Register of a nil pointer", func() {
		monitorhttp.Register("nil", (*autosynch.Monitor[int])(nil))
	})
	assert.Empty(t, names(t))
}

func TestRegisterDoesNotKeepAlive(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := new(autosynch.Monitor[int])
		unregister := monitorhttp.Register("brief", m)
		defer unregister()
		assert.Equal(t, []string{"brief"}, names(t))
		target := weak.Make(m)
		synctest.Wait()
		runtime.GC()
		assert.Nil(t, target.Value())
		assert.Empty(t, names(t))
	})
}

func TestCollectedMonitorsLeaveNothingBehind(t *testing.T) {
	const monitors = 20_000
	before := testkit.LiveHeap()
	for range monitors {
		monitorhttp.Register("brief", new(autosynch.Monitor[int]))
		runtime.Gosched()
	}
	// Cleanups run on the runtime's goroutines, which no bubble can wait for. The
	// allowance is for the registry's empty map; a probe takes several times that.
	require.Eventually(t, func() bool { return testkit.LiveHeap()-before < monitors*100 }, time.Minute, time.Millisecond)
	assert.Empty(t, names(t))
}

func TestRegisterStartsTheClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var m autosynch.Monitor[int]
		register(t, "timed", &m)
		synctest.Wait()
		m.Notify(t.Context(), count.AtLeast(1))
		time.Sleep(time.Hour)
		waiter := onlyReport(t).Snapshot.Groups[0]
		assert.Equal(t, time.Hour, waiter.Waited)
		assert.False(t, waiter.WaitedLonger)
	})
}

func TestConcurrentUse(t *testing.T) {
	register(t, "steady", &global)
	var users sync.WaitGroup
	for _, path := range []string{pagePath, jsonPath, pagePath, jsonPath} {
		users.Go(func() {
			for range 25 {
				unregister := monitorhttp.Register("passing", &global)
				global.Do(func(n *int) { *n++ })
				assert.Contains(t, get(path).Body.String(), "passing")
				unregister()
			}
		})
	}
	users.Wait()
	assert.Equal(t, []string{"steady"}, names(t))
}
