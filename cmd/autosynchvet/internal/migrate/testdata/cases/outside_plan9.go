package cases

func (l *leaky) wakeOthers() { l.inOthers.Broadcast() }

func (p *ported) toggle() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.changed = !p.read
}

func reset() {
	var port struct{ open bool }
	port.open = false
}
