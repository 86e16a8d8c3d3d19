package main

import (
	"bytes"
	"fmt"
	"io"
	"strings"
)

const (
	// maxLineBytes keeps an input without newlines from filling the memory.
	maxLineBytes = 64 << 20
	blockBytes   = 32 << 10
)

// splitLines sends the lines of r without their endings, and returns their
// number. It sends the lines that a Read completes before it reads again, so a
// slow input delays none. They share one string, which saves an allocation for
// each. A line that an error cuts short is not sent. The limit on a line's
// length must exceed blockBytes.
func splitLines(r io.Reader, limit int, send func(texts []string)) (lines int, err error) {
	var (
		// The unfinished line is the full blocks, then block[:held]. One growing
		// slice would leave several times its size behind as garbage.
		full  []string
		block = make([]byte, blockBytes)
		held  int
		texts []string
	)
	take := func(n int) string {
		text := strings.Join(append(full, string(block[:n])), "")
		full, held = nil, copy(block, block[n:held])
		return text
	}
	tooLong := func() error { return fmt.Errorf("line %d is longer than %d bytes", lines+1, limit) }

	for err == nil {
		var n int
		n, err = r.Read(block[held:])
		last := bytes.LastIndexByte(block[held:held+n], '\n')
		end := held + last + 1
		held += n
		if last >= 0 {
			texts = texts[:0]
			for text := range strings.Lines(take(end)) {
				texts = append(texts, strings.TrimSuffix(text[:len(text)-1], "\r"))
			}
			if len(texts[0]) > limit { // The others fit in a block.
				return lines, tooLong()
			}
			send(texts)
			lines += len(texts)
			clear(texts) // Even a short one would keep a long line in memory.
		}
		if len(full)*blockBytes+held > limit+len("\r") {
			return lines, tooLong()
		}
		if held == blockBytes {
			full, held = append(full, string(block)), 0
		}
	}
	if err != io.EOF {
		return lines, err
	}
	if text := take(held); len(text) > limit {
		return lines, tooLong()
	} else if text != "" {
		send([]string{text})
		lines++
	}
	return lines, nil
}
