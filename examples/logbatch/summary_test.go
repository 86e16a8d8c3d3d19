package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestSummaryFindsEachFault(t *testing.T) {
	a, b, c := line{1, "a"}, line{2, "b"}, line{3, "c"}
	const differ = "FAILED     the lines received differ from those sent"
	for name, test := range map[string]struct {
		received []line
		want     string
	}{
		"reordered":         {[]line{c, a, b}, "ok         every line"},
		"lost":              {[]line{a, c}, "FAILED     1 missing, 0 repeated"},
		"repeated":          {[]line{a, b, b, c}, "FAILED     0 missing, 1 repeated"},
		"lost and repeated": {[]line{a, a, c}, "FAILED     1 missing, 1 repeated"},
		"changed":           {[]line{a, {2, "B"}, c}, differ},
		"texts swapped":     {[]line{{1, "b"}, {2, "a"}, c}, differ},
		"renumbered":        {[]line{a, b, {200, "c"}}, differ},
		"invented":          {[]line{a, b, c, {}}, differ},
	} {
		t.Run(name, func(t *testing.T) {
			var s summary
			for _, l := range []line{a, b, c} {
				s.sent.add(l)
			}
			s.received.record(test.received, true)
			var out strings.Builder
			s.print(&out, nil)
			assert.Contains(t, out.String(), test.want)
		})
	}
}
