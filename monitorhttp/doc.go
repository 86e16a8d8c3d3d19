// Package monitorhttp shows over HTTP who waits in a program's monitors, for
// what, and for how long. [Register] the monitors and ready-made types to show:
//
//	var jobs = pbuffer.New[Job](1024)
//
//	func init() { monitorhttp.Register("jobs", jobs) }
//
// As with [net/http/pprof], importing the package adds to [http.DefaultServeMux]:
//
//	/debug/monitors/              a page
//	/debug/monitors/?format=json  the same as JSON
//	/debug/vars                   that JSON as the [expvar] variable "autosynch"
//
// Use [Handler] with another mux. All three reveal keys and values from the
// monitors' states, and each request enters every monitor, so keep them private.
// For the call site of each wait, lease and key, switch on [autosynch.RecordCallSites].
//
// # Held monitors
//
// A request waits at most half a second for all monitors together. One that has
// not answered by then is reported as held, along with the last snapshot that it
// gave, marked as stale. A single goroutine goes on waiting for it, however many
// requests come. In a program built with the autosynchcheck tag, the report names
// the goroutine that holds it and where that entered, even if it has since returned.
//
// # Many waiters
//
// Waiters that differ only in how long they have waited form one group. For each
// monitor, at most 100 groups are reported: first any that are asleep on a true
// condition, then those that have waited longest. The other waiters are only counted.
// At most 100 holders are listed, and long texts are cut. The page shows at most 200
// monitors, those in trouble first and then by their longest wait. The JSON has all.
//
// # JSON
//
// The JSON is an array with an object for each monitor, sorted by name:
//
//	Name      as given to Register
//	Status    "ok", "held", or "panicked" if its Snapshot method did
//	HeldFor   if held, for how long it has not answered
//	Holders   who holds it, or its permits, leases or keys; see autosynch.Snapshot
//	HoldersOmitted  the number of holders that are not listed
//	Stale     set if Snapshot is from before it was held or panicked
//	Panic     if panicked, with what
//	Snapshot  the latest, or null if there has been none:
//	  Time      when it was taken
//	  Stats     an autosynch.Stats
//	  Groups    for each, Count and the autosynch.WaiterInfo of its oldest waiter
//	  Omitted   the number of waiters in no group
//
// Durations are in nanoseconds.
package monitorhttp
