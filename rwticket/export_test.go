package rwticket

// SetReaders locks a free rw as n calls of RLock would.
func (rw *RWMutex) SetReaders(n uint64) { rw.word.Store(n * reader) }
