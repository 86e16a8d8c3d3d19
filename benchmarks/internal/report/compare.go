package report

import (
	"github.com/autosynch/monitors/benchmarks/internal/load"
	w "github.com/autosynch/monitors/benchmarks/internal/workload"
)

// A pair is a case of ours and the one that it is compared with.
type pair struct{ ours, peer w.Key }

func versus(s *w.Suite, n int, ours, peer string) pair { return pair{s.Key(n, ours), s.Key(n, peer)} }

func (p pair) withContext() pair { return pair{p.ours.WithContext(), p.peer.WithContext()} }

func againstExplicit(s *w.Suite, sizes ...int) (pairs []pair) {
	for _, n := range sizes {
		pairs = append(pairs, versus(s, n, w.AutoSynch, w.Explicit))
	}
	return pairs
}

// worst returns the pair in which ours does worst, of those that were measured.
func (r *Results) worst(pairs []pair) (worst pair, ratios sample) {
	for _, p := range pairs {
		if s := r.timeRatio(p.ours, p.peer); len(s) > 0 && (ratios == nil || s.median() > ratios.median()) {
			worst, ratios = p, s
		}
	}
	return worst, ratios
}

// strongest returns the fastest peer of a case of ours, and our time over its time.
func (r *Results) strongest(s *w.Suite, ours w.Key) (peer w.Key, ratios sample) {
	var pairs []pair
	for _, peer := range s.PeersOf(ours) {
		pairs = append(pairs, pair{ours, peer})
	}
	p, ratios := r.worst(pairs)
	return p.peer, ratios
}

// unevenness flags a case whose speed may come from starving goroutines.
func (r *Results) unevenness(k w.Key) string {
	if jain := r.sample(k, load.Fairness); r.showsEvenness(k) && jain.median() < 0.5 {
		return " †"
	}
	return ""
}

// Ratios returns a row for each case of ours and each peer that was measured with it.
// They are taken round by round, so that their range shows the noise.
func (r *Results) Ratios() string {
	t := table{{"Case", "Peer", "Time over the peer's", "Range"}}
	for _, s := range w.Suites() {
		for _, c := range s.Cases {
			for _, peer := range s.PeersOf(c.Key) {
				if ratios := r.roundRatios(c.Key, peer); len(ratios) > 0 {
					t.add(c.String(), peer.Impl, ratios.format(ratio), ratios.spread(ratio))
				}
			}
		}
	}
	return t.String()
}
