package monitorhttp

import (
	"context"
	"encoding/json"
	"expvar"
	"net/http"
	"net/url"
)

func init() {
	http.Handle(patternFor("/debug/monitors/"), Handler())
	expvar.Publish("autosynch", expvar.Func(func() any { return collect(context.Background()) }))
}

// patternFor names the method unless GODEBUG has httpmuxgo121=1, under which a
// mux takes that for a host. Left out always, it would conflict with a "GET /"
// of the program's own.
func patternFor(path string) string {
	pattern, mux := "GET "+path, http.NewServeMux()
	mux.Handle(pattern, http.NotFoundHandler())
	if _, matched := mux.Handler(&http.Request{Method: http.MethodGet, URL: &url.URL{Path: path}}); matched != pattern {
		return path
	}
	return pattern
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
