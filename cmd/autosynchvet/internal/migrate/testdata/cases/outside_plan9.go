package cases

func (l *leaky) wakeOthers() { l.inOthers.Broadcast() }
