package monitorhttp

import (
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"slices"
	"sync"
	"time"
)

const maxMonitorsOnPage = 200

//go:embed page.html
var pageSource string

var pageTemplate = sync.OnceValue(func() *template.Template {
	funcs := template.FuncMap{"round": round, "since": time.Since, "shorten": shorten}
	return template.Must(template.New("page").Funcs(funcs).Parse(pageSource))
})

// writePage reorders reports.
func writePage(w io.Writer, reports []report) error {
	page := struct {
		Total, Held, Panicked int
		Shown                 []report
	}{Total: len(reports)}
	for _, r := range reports {
		switch r.Status {
		case statusHeld:
			page.Held++
		case statusPanicked:
			page.Panicked++
		}
	}
	slices.SortStableFunc(reports, func(a, b report) int {
		return cmp.Or(cmp.Compare(urgency[b.Status], urgency[a.Status]), cmp.Compare(b.waiting(), a.waiting()))
	})
	page.Shown = reports[:min(len(reports), maxMonitorsOnPage)]
	return pageTemplate().Execute(w, page)
}

var urgency = map[string]int{statusHeld: 2, statusPanicked: 1, statusOK: 0}

func (r report) waiting() int {
	if r.Snapshot == nil {
		return 0
	}
	return r.Snapshot.Stats.Waiting
}

func round(d time.Duration) time.Duration {
	switch {
	case d >= time.Minute:
		return d.Round(time.Second)
	case d >= time.Millisecond:
		return d.Round(time.Millisecond)
	}
	return d.Round(time.Microsecond)
}
