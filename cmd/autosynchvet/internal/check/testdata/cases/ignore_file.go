//autosynchvet:ignore before the package clause

package cases

func ignoredFile() { m.Do(func(*state) { m.Stats() }) }
