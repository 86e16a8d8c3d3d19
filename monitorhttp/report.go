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
	maxHolders   = 100
	maxTextBytes = 1000

	statusOK       = "ok"
	statusHeld     = "held"
	statusPanicked = "panicked"
)

// A report is one element of the JSON that the package comment describes.
type report struct {
	Name    string
	Status  string
	HeldFor time.Duration `json:",omitzero"`
	holders
	Stale    bool   `json:",omitzero"`
	Panic    string `json:",omitzero"`
	Snapshot *digest
}

// holders is a list of holders, of bounded size.
type holders struct {
	Holders        []string `json:",omitempty"`
	HoldersOmitted int      `json:",omitzero"`
}

func holdersOf(all []string) (h holders) {
	for _, text := range all[:min(len(all), maxHolders)] {
		h.Holders = append(h.Holders, shortenInTheMiddle(text))
	}
	h.HoldersOmitted = len(all) - len(h.Holders)
	return h
}

// A digest is a snapshot of bounded size. It is immutable.
type digest struct {
	Time    time.Time
	Stats   autosynch.Stats
	Groups  []group
	Omitted int

	holders holders
	due     int                  // how many waiters sleep on a true condition
	longest autosynch.WaiterInfo // has only the time that the oldest has waited
}

type group struct {
	Count                int
	autosynch.WaiterInfo // the oldest
}

func digestOf(s autosynch.Snapshot) *digest {
	d := &digest{Time: time.Now(), Stats: s.Stats, Groups: []group{}, holders: holdersOf(s.Holders)}
	type likeness struct {
		predicate, values, callSite string
		observer, due               bool
	}
	index := make(map[likeness]int)
	for _, w := range slices.SortedStableFunc(slices.Values(s.Waiters), dueThenOldest) {
		if w.Due {
			d.due++
		}
		if w.Waited >= d.longest.Waited {
			d.longest = autosynch.WaiterInfo{Waited: w.Waited, WaitedLonger: w.WaitedLonger}
		}
		key := likeness{w.Predicate, strings.Join(w.Values, "\x00"), w.CallSite, w.Observer, w.Due}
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

func dueThenOldest(a, b autosynch.WaiterInfo) int {
	switch {
	case a.Due == b.Due:
		return cmp.Compare(b.Waited, a.Waited)
	case a.Due:
		return -1
	}
	return 1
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

// shortenInTheMiddle keeps both ends of a holder: what it holds comes first, and its
// innermost calls and its age last.
func shortenInTheMiddle(text string) string {
	if len(text) <= maxTextBytes {
		return text
	}
	const head, tail = maxTextBytes / 4, maxTextBytes * 3 / 4
	return strings.ToValidUTF8(text[:head]+"…"+text[len(text)-tail:], "")
}
