package load

// Metrics are the figures of one run, by unit.
type Metrics map[string]float64

// The units of Metrics.
const (
	Time        = "ns/op"
	Bytes       = "B/op"
	Allocations = "mallocs/op" // Package testing prints allocs/op as a whole number.
	Wakeups     = "wakeups/op"
	Evaluations = "evals/op"

	Cores      = "cores"     // processor time over wall time, with that of busy goroutines
	CPUTime    = "cpu-ns/op" // processor time; only Offer reports it
	MedianWait = "p50-wait-ns"
	TailWait   = "p99-wait-ns"

	Fairness = "jain"          // Jain's index: 1 if all did as much, 1/n if one did everything
	Served   = "served"        // the share of workers that finished an operation
	OpsEach  = "ops/goroutine" // too few make the two above meaningless

	WaiterBytes = "B/waiter"
	ItemBytes   = "B/item"
)

// Report adds a figure of the workload's own.
func (r *Run) Report(unit string, value float64) { r.metrics[unit] = value }

// ReportPerOp adds a count that covers the whole run, warm-up included. Call it
// after the workers have returned.
func (r *Run) ReportPerOp(unit string, count uint64) {
	r.Report(unit, float64(count)/float64(r.Ops()))
}

// Ops returns how many operations that count were finished, measured or not.
// Call it after the workers have returned.
func (r *Run) Ops() (total int64) {
	for _, w := range r.counted {
		total += w.Ops()
	}
	return total
}

func (r *Run) summarize() {
	if len(r.counted) == 0 {
		return
	}
	begin, end := r.clock.readings[measuring], r.clock.readings[stopped]
	var ops, squares, served float64
	for _, w := range r.counted {
		n := float64(w.ops[measuring])
		ops, squares, served = ops+n, squares+n*n, served+min(n, 1)
	}
	if workers := float64(len(r.counted)); workers > 1 {
		r.Report(Fairness, ops*ops/(workers*max(squares, 1)))
		r.Report(Served, served/workers)
		r.Report(OpsEach, ops/workers)
	}
	if end.cpu > begin.cpu {
		r.Report(Cores, float64(end.cpu-begin.cpu)/float64(end.at-begin.at))
	}
	for unit, p := range map[string]int64{MedianWait: 50, TailWait: 99} {
		if ns, ok := r.waits.percentile(p); ok {
			r.Report(unit, ns)
		}
	}
	if ops == 0 && r.Busy > 0 { // What is done after the busy goroutines stop would flatter.
		ops = 1
	} else if ops == 0 { // The window was shorter than one operation.
		begin, end, ops = r.clock.readings[warming], r.clock.read(), float64(max(r.Ops(), 1))
	}
	r.Report(Time, float64(end.at-begin.at)/ops)
	r.Report(Allocations, float64(end.objects-begin.objects)/ops)
	r.Report(Bytes, float64(end.bytes-begin.bytes)/ops)
}
