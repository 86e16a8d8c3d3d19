package main

import "io"

// A stickyWriter keeps the first error of w, and writes nothing after it. Like w,
// it is for one goroutine at a time.
type stickyWriter struct {
	w   io.Writer
	err error
}

func (s *stickyWriter) Write(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.w.Write(p)
	}
	return n, s.err
}
