package index

// A Failure is a panic of the user's code, caught in the goroutine that happened to run it.
type Failure struct{ Value any }

// Caught returns the failure for what recover returned in a function that was cut short.
func Caught(recovered any) *Failure {
	if recovered == nil {
		recovered = "autosynch: a condition or a served action called runtime.Goexit or panic(nil)"
	}
	return &Failure{recovered}
}

// Catch calls f, and stores its panic, if any, in *failure. It does that also if f calls
// runtime.Goexit, which cannot be stopped: the deferred functions further up then find it there.
func Catch(failure **Failure, f func()) {
	returned := false
	defer func() {
		if !returned {
			*failure = Caught(recover())
		}
	}()
	f()
	returned = true
}

// Succeeds calls f, and reports whether it returned without a panic.
func Succeeds(f func()) bool {
	var failure *Failure
	Catch(&failure, f)
	return failure == nil
}
