package main

import (
	"bytes"
	"fmt"
	"io"
	"strings"
)

// maxLineBytes keeps an input without newlines from filling the memory.
const maxLineBytes = 64 << 20

// splitLines sends the lines of r without their endings, and returns their
// number. It sends the lines that a Read completes before it reads again, so a
// slow input delays none. They share one string, which saves an allocation for
// each. A line that an error cuts short is not sent. The limit on a line's
// length must exceed the size of one read.
func splitLines(r io.Reader, limit int, send func(texts []string)) (lines int, err error) {
	var (
		chunk      = make([]byte, 32<<10)
		unfinished []byte
		texts      []string
	)
	for err == nil {
		var n int
		n, err = r.Read(chunk)
		rest, _, _ := bytes.Cut(chunk[:n], []byte("\n"))
		if len(unfinished)+len(rest) > limit {
			return lines, fmt.Errorf("line %d is longer than %d bytes", lines+1, limit)
		}
		end := bytes.LastIndexByte(chunk[:n], '\n') + 1
		if end > 0 {
			unfinished = append(unfinished, chunk[:end]...)
			texts = texts[:0]
			for text := range strings.Lines(string(unfinished)) {
				texts = append(texts, strings.TrimSuffix(text[:len(text)-1], "\r"))
			}
			send(texts)
			lines += len(texts)
			unfinished = unfinished[:0]
		}
		unfinished = append(unfinished, chunk[end:n]...)
	}
	if err != io.EOF {
		return lines, err
	}
	if len(unfinished) > 0 {
		send([]string{string(unfinished)})
		lines++
	}
	return lines, nil
}
