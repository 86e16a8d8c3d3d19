package monitorhttp

import (
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/check"
)

const maxMonitorsOnPage = 200

//go:embed page.html
var pageSource string

var pageTemplate = sync.OnceValue(func() *template.Template {
	funcs := template.FuncMap{"round": check.Round, "since": time.Since, "shorten": shorten}
	return template.Must(template.New("page").Funcs(funcs).Parse(pageSource))
})

// writePage reorders reports.
func writePage(w io.Writer, reports []report) error {
	page := struct {
		Total, Held, Panicked, Due int
		Shown                      []report
	}{Total: len(reports)}
	for _, r := range reports {
		switch r.Class() {
		case statusHeld:
			page.Held++
		case statusPanicked:
			page.Panicked++
		case classDue:
			page.Due++
		}
	}
	slices.SortStableFunc(reports, func(a, b report) int {
		return cmp.Or(
			cmp.Compare(urgency[b.Class()], urgency[a.Class()]),
			cmp.Compare(b.Longest().Waited, a.Longest().Waited),
			cmp.Compare(b.waiting(), a.waiting()))
	})
	page.Shown = reports[:min(len(reports), maxMonitorsOnPage)]
	return pageTemplate().Execute(w, page)
}

// classDue is the page's own: in the JSON, such a monitor is ok and its groups are marked.
const classDue = "due"

var urgency = map[string]int{statusHeld: 3, classDue: 2, statusPanicked: 1, statusOK: 0}

// Class returns how the page marks r.
func (r report) Class() string {
	if r.Status == statusOK && r.Due() > 0 {
		return classDue
	}
	return r.Status
}

// Due returns how many waiters sleep on a true condition.
func (r report) Due() int {
	if r.Snapshot == nil {
		return 0
	}
	return r.Snapshot.due
}

// Longest returns how long the oldest waiter has waited.
func (r report) Longest() autosynch.WaiterInfo {
	if r.Snapshot == nil {
		return autosynch.WaiterInfo{}
	}
	return r.Snapshot.longest
}

func (r report) waiting() int {
	if r.Snapshot == nil {
		return 0
	}
	return r.Snapshot.Stats.Waiting
}
