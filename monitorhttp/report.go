package monitorhttp

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

const (
	maxGroups    = 100
	maxTextBytes = 1000

	statusOK       = "ok"
	statusHeld     = "held"
	statusPanicked = "panicked"
)

// A report is one element of the JSON that the package comment describes.
type report struct {
	Name     string
	Status   string
	HeldFor  time.Duration `json:",omitzero"`
	Holders  []string      `json:",omitempty"`
	Stale    bool          `json:",omitzero"`
	Panic    string        `json:",omitzero"`
	Snapshot *digest
}

// A digest is a snapshot of bounded size. It is immutable.
type digest struct {
	Time    time.Time
	Stats   autosynch.Stats
	Groups  []group
	Omitted int
}

type group struct {
	Count                int
	autosynch.WaiterInfo // the oldest
}

func digestOf(s autosynch.Snapshot) *digest {
	d := &digest{Time: time.Now(), Stats: s.Stats, Groups: []group{}}
	type likeness struct {
		predicate, values, callSite string
		observer                    bool
	}
	index := make(map[likeness]int)
	oldestFirst := func(a, b autosynch.WaiterInfo) int { return cmp.Compare(b.Waited, a.Waited) }
	for _, w := range slices.SortedStableFunc(slices.Values(s.Waiters), oldestFirst) {
		key := likeness{w.Predicate, strings.Join(w.Values, "\x00"), w.CallSite, w.Observer}
		if i, ok := index[key]; ok {
			d.Groups[i].Count++
		} else if len(d.Groups) < maxGroups {
			index[key] = len(d.Groups)
			d.Groups = append(d.Groups, newGroup(w))
		} else {
			d.Omitted++
		}
	}
	return d
}

func newGroup(w autosynch.WaiterInfo) group {
	values := make([]string, len(w.Values))
	for i, v := range w.Values {
		values[i] = shorten(v)
	}
	w.Predicate, w.Values = shorten(w.Predicate), values
	return group{Count: 1, WaiterInfo: w}
}

func shorten(text string) string {
	if len(text) <= maxTextBytes {
		return text
	}
	return strings.ToValidUTF8(text[:maxTextBytes], "") + "…"
}
