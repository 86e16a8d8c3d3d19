package structures

import (
	"strings"

	"github.com/autosynch/monitors/autosynch"
)

// reword describes the waiters of s that cannot describe themselves, as only a
// served one can. Their predicates begin "expression op wanted", and only the
// monitor knows what each wants, so text gets that and the expression's present
// value as the monitor has formatted them. rest is how the predicates go on.
func reword(s autosynch.Snapshot, rest string, text func(wanted, present string) string) autosynch.Snapshot {
	operand := func(text string) string { return strings.SplitN(text, " ", 3)[2] }
	for i, w := range s.Waiters {
		if len(w.Values) == 0 {
			continue
		}
		wanted := operand(w.Predicate)
		if rest != "" {
			wanted = wanted[:strings.LastIndex(wanted, rest)]
		}
		s.Waiters[i].Predicate, s.Waiters[i].Values = text(wanted, operand(w.Values[0])), nil
	}
	return s
}
