package cases

func ignoredLines() {
	m.Do(func(*state) { m.Stats() }) //autosynchvet:ignore on the line
	m.Do(func(*state) { m.Stats() }) // want `enters`
	//autosynchvet:ignore on the line before
	m.Do(func(*state) { m.Stats() })
	m.Do(func(*state) { m.Stats() }) // want `enters`
}

// ignoredFunction is covered as a whole.
//
//autosynchvet:ignore in the doc comment
func ignoredFunction() {
	maybe()
	m.Do(func(*state) { m.Stats() })
}

func malformed() {
	m.Do(func(*state) { m.Stats() }) /* want `enters` `malformed directive` */ //autosynchvet:ignore
	m.Do(func(*state) { m.Stats() }) /* want `enters` `malformed directive` */ //autosynchvet:skip this
}

//autosynchvet:ignore on the last line
