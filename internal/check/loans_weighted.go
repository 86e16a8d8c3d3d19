//go:build autosynchcheck

package check

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"
)

// WeightedLoans is Loans for what comes back by weight, with nothing to say whose it
// was. It never picks one loan among several that a Return may be for. It keeps them
// together in an account, which knows how much is still out, and lists them all.
//
// Each borrowing goroutine has an account, and a Return is taken to be for the caller's
// own if that covers it. Otherwise it may be for anybody's loan, so all the accounts
// are merged into the common one. An account is forgotten when nothing of it is out.
//
// Say f borrows 1 and starts a goroutine to return it, and g borrows 1 and leaks it.
// The returning goroutine has no account. So both loans go to the common account, of
// which 1 is then out, and Holders says that either f or g has it.
type WeightedLoans struct {
	mu     sync.Mutex
	own    map[Goroutine]*account
	common account
	early  int64 // returned before its borrower had woken to record it
}

// An account is loans that a Return cannot tell apart.
type account struct {
	out    int64   // the weight that has not come back
	shares []share // their weights add up to at least out
}

// A share is the loans of one call site. Its origin is that of the oldest, without a
// goroutine if they had several.
type share struct {
	origin origin
	newest time.Time
	weight int64 // the most that they can still hold
}

// Lend records a loan of that weight to the calling goroutine.
func (w *WeightedLoans) Lend(weight int64) {
	var s share
	s.origin.record()
	s.newest = s.origin.since
	w.mu.Lock()
	defer w.mu.Unlock()
	returned := min(weight, w.early)
	w.early -= returned
	s.weight = weight - returned
	if s.weight == 0 {
		return
	}
	if w.own == nil {
		w.own = make(map[Goroutine]*account)
	}
	mine := cmp.Or(w.own[s.origin.goroutine], new(account))
	mine.out += s.weight
	mine.shares = append(mine.shares, s)
	w.own[s.origin.goroutine] = mine
}

// Return records that the calling goroutine gives back that weight.
func (w *WeightedLoans) Return(weight int64) {
	if weight == 0 {
		return
	}
	me := Self()
	w.mu.Lock()
	defer w.mu.Unlock()
	mine := w.own[me]
	switch {
	case mine == nil || mine.out < weight:
		for g := range w.own {
			w.moveToCommon(g)
		}
	case w.common.mayInclude(me):
		w.moveToCommon(me)
	default:
		mine.deduct(weight)
		if mine.out == 0 {
			delete(w.own, me)
		}
		return
	}
	covered := min(weight, w.common.out)
	w.common.deduct(covered)
	w.early += weight - covered
}

func (w *WeightedLoans) moveToCommon(g Goroutine) {
	w.common.out += w.own[g].out
	w.common.shares = append(w.common.shares, w.own[g].shares...)
	delete(w.own, g)
}

// mayInclude reports whether a loan to g may be in the account.
func (a *account) mayInclude(g Goroutine) bool {
	return slices.ContainsFunc(a.shares, func(s share) bool { return s.origin.goroutine == g || s.origin.goroutine == "" })
}

// deduct takes weight off the account. It leaves one share for each call site, so that
// an account which a leak keeps open does not grow with every loan.
func (a *account) deduct(weight int64) {
	a.out -= weight
	if a.out == 0 {
		a.shares = nil
		return
	}
	slices.SortFunc(a.shares, func(s, t share) int { return cmp.Compare(s.origin.serial, t.origin.serial) })
	var merged []share
	for _, s := range a.shares {
		i := slices.IndexFunc(merged, func(older share) bool { return older.origin.stack == s.origin.stack })
		if i < 0 {
			merged = append(merged, s)
		} else {
			merged[i].absorb(s)
		}
	}
	for i := range merged {
		merged[i].weight = min(merged[i].weight, a.out)
	}
	a.shares = merged
}

// absorb adds a later share of the same call site.
func (s *share) absorb(later share) {
	s.weight += min(later.weight, math.MaxInt64-s.weight)
	if later.newest.After(s.newest) {
		s.newest = later.newest
	}
	if later.origin.goroutine != s.origin.goroutine {
		s.origin.goroutine = ""
	}
}

// isCertain reports whether each share still holds all of its weight.
func (a *account) isCertain() bool {
	rest := a.out
	for _, s := range a.shares {
		if s.weight > rest {
			return false
		}
		rest -= s.weight
	}
	return true
}

// Holders describes the loans that may be open, oldest first.
func (w *WeightedLoans) Holders() (all []string) {
	type holder struct {
		share share
		what  string
	}
	var holders []holder
	list := func(a *account) {
		certain := a.isCertain()
		for _, s := range a.shares {
			what := fmt.Sprintf("weight %d", s.weight)
			if !certain {
				what = fmt.Sprintf("weight %d or less (uncertain: a Release could not be matched, so any of %d call sites may hold the remaining %d)",
					s.weight, len(a.shares), a.out)
			}
			holders = append(holders, holder{s, what})
		}
	}
	w.mu.Lock()
	list(&w.common)
	for _, a := range w.own {
		list(a)
	}
	w.mu.Unlock()

	slices.SortFunc(holders, func(a, b holder) int { return cmp.Compare(a.share.origin.serial, b.share.origin.serial) })
	now := time.Now()
	for _, h := range holders {
		all = append(all, h.share.origin.describe(h.what)+h.share.ages(now))
	}
	return all
}

// ages returns the end of a holder's description.
func (s *share) ages(now time.Time) string {
	most, mostKnown := Age(s.origin.since, now)
	least, leastKnown := Age(s.newest, now)
	most, least = Round(most), Round(least)
	switch {
	case !mostKnown || !leastKnown:
		return ""
	case least == most:
		return fmt.Sprintf(", %v ago", most)
	}
	return fmt.Sprintf(", between %v and %v ago", least, most)
}
