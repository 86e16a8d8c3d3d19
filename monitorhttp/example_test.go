package monitorhttp_test

import (
	"context"
	"encoding/json"
	"expvar"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/monitorhttp"
	"github.com/autosynch/monitors/pbuffer"
)

func Example() {
	var stock autosynch.Monitor[int]
	unregister := monitorhttp.Register("stock", &stock)
	defer unregister()

	items := autosynch.Threshold(func(n *int) int { return *n }).Named("items")
	restocked := stock.Notify(context.Background(), items.AtLeast(48))
	stock.Do(func(n *int) { *n = 12 })

	// A real program serves http.DefaultServeMux on a private address.
	response := httptest.NewRecorder()
	http.DefaultServeMux.ServeHTTP(response, httptest.NewRequest("GET", "/debug/monitors/?format=json", nil))

	var monitors []struct {
		Name     string
		Snapshot struct{ Groups []autosynch.WaiterInfo }
	}
	if err := json.NewDecoder(response.Body).Decode(&monitors); err != nil {
		log.Panic(err)
	}
	for _, m := range monitors {
		for _, g := range m.Snapshot.Groups {
			fmt.Println(m.Name, "is awaited for", g.Predicate, "with", g.Values)
		}
	}

	stock.Do(func(n *int) { *n = 48 })
	<-restocked
	// Output: stock is awaited for items >= 48 with [items = 12]
}

// The ready-made types can be registered like a monitor.
func ExampleRegister() {
	jobs := pbuffer.New[string](16)
	defer jobs.Close()
	unregister := monitorhttp.Register("jobs", jobs)
	defer unregister()

	var monitors []struct{ Name, Status string }
	if err := json.Unmarshal([]byte(expvar.Get("autosynch").String()), &monitors); err != nil {
		log.Panic(err)
	}
	fmt.Println(monitors)
	// Output: [{jobs ok}]
}

func ExampleHandler() {
	admin := http.NewServeMux()
	admin.Handle("GET /admin/monitors", monitorhttp.Handler())

	response := httptest.NewRecorder()
	admin.ServeHTTP(response, httptest.NewRequest("GET", "/admin/monitors", nil))
	fmt.Println(response.Code, response.Header().Get("Content-Type"))
	// Output: 200 text/html; charset=utf-8
}
