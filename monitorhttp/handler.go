package monitorhttp

import (
	"context"
	"encoding/json"
	"expvar"
	"net/http"
)

func init() {
	http.Handle("GET /debug/monitors/", Handler())
	expvar.Publish("autosynch", expvar.Func(func() any { return collect(context.Background()) }))
}

// Handler returns a handler that serves the registered monitors as a page, or
// as JSON if the query has format=json. It works at any path.
func Handler() http.Handler { return http.HandlerFunc(serve) }

func serve(w http.ResponseWriter, r *http.Request) {
	h := w.Header()
	h.Set("Cache-Control", "no-store")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'")
	// A write fails only if the client has gone.
	switch r.URL.Query().Get("format") {
	case "", "html":
		h.Set("Content-Type", "text/html; charset=utf-8")
		_ = writePage(w, collect(r.Context()))
	case "json":
		h.Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(collect(r.Context()))
	default:
		http.Error(w, "monitorhttp: format must be html or json", http.StatusBadRequest)
	}
}
