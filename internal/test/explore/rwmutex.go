package explore

// An RWMutex stands in for sync.RWMutex. As there, a writer that waits for
// readers to leave keeps new ones out.
type RWMutex struct {
	writer  bool // one holds the lock, or waits for the readers
	readers int
}

// Lock is sync.RWMutex.Lock.
func (m *RWMutex) Lock() {
	Await("lock", func() bool { return !m.writer })
	m.writer = true
	if m.readers > 0 {
		Await("wait for readers", func() bool { return m.readers == 0 })
	}
}

// TryLock is sync.RWMutex.TryLock.
func (m *RWMutex) TryLock() bool {
	Await("try lock", nil)
	if m.writer || m.readers > 0 {
		return false
	}
	m.writer = true
	return true
}

// Unlock is sync.RWMutex.Unlock.
func (m *RWMutex) Unlock() {
	Await("unlock", nil)
	if !m.writer || m.readers > 0 {
		Failf("unlock of an unlocked RWMutex")
	}
	m.writer = false
}

// RLock is sync.RWMutex.RLock.
func (m *RWMutex) RLock() {
	Await("read lock", func() bool { return !m.writer })
	m.readers++
}

// TryRLock is sync.RWMutex.TryRLock.
func (m *RWMutex) TryRLock() bool {
	Await("try read lock", nil)
	if !m.writer {
		m.readers++
	}
	return !m.writer
}

// RUnlock is sync.RWMutex.RUnlock.
func (m *RWMutex) RUnlock() {
	Await("read unlock", nil)
	m.readers--
	if m.readers < 0 {
		Failf("read unlock of an unlocked RWMutex")
	}
}
