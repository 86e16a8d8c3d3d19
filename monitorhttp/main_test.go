package monitorhttp_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/autosynch/monitors/autosynch"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const (
	pagePath   = "/debug/monitors/"
	jsonPath   = "/debug/monitors/?format=json"
	expvarPath = "/debug/vars"
)

// A report is the JSON as the package comment gives it.
type report struct {
	Name, Status, Panic string
	HeldFor             time.Duration
	Holders             []string
	HoldersOmitted      int
	Stale               bool
	Snapshot            *struct {
		Time   time.Time
		Stats  autosynch.Stats
		Groups []struct {
			Count int
			autosynch.WaiterInfo
		}
		Omitted int
	}
}

var count = autosynch.Threshold(func(n *int) int { return *n }).Named("count")

// A fake has whatever Snapshot method a test needs. Unlike a monitor's, it can
// block durably in a synctest bubble.
type fake func() autosynch.Snapshot

func (f *fake) Snapshot() autosynch.Snapshot { return (*f)() }

func get(path string) *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	http.DefaultServeMux.ServeHTTP(response, httptest.NewRequest(http.MethodGet, path, nil))
	return response
}

func page(t *testing.T) string {
	text := get(pagePath).Body.String()
	require.Contains(t, text, "</html>", "the template ran to its end")
	return text
}

func reports(t *testing.T) (all []report) {
	decoder := json.NewDecoder(get(jsonPath).Body)
	decoder.DisallowUnknownFields()
	require.NoError(t, decoder.Decode(&all))
	return all
}

func onlyReport(t *testing.T) report {
	all := reports(t)
	require.Len(t, all, 1)
	return all[0]
}

func names(t *testing.T) (all []string) {
	for _, r := range reports(t) {
		all = append(all, r.Name)
	}
	return all
}
