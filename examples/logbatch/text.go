package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// endingsWindow is how far into an input an LF is looked for.
const endingsWindow = 64 << 10

// plainText returns the text of r in UTF-8, with lines that end in LF or CRLF.
// Once r has returned an error it must keep returning it.
func plainText(r io.Reader) io.Reader {
	return withLFEndings(bufio.NewReaderSize(decoded(bufio.NewReader(r)), endingsWindow))
}

// decoded removes a byte-order mark from r, and decodes what it announces.
func decoded(r *bufio.Reader) io.Reader {
	for _, encoding := range []struct {
		mark  string
		order binary.ByteOrder
	}{
		{"\xff\xfe\x00\x00", binary.LittleEndian}, // before the UTF-16 mark, which it begins with
		{"\x00\x00\xfe\xff", binary.BigEndian},
		{"\xff\xfe", binary.LittleEndian},
		{"\xfe\xff", binary.BigEndian},
	} {
		if skipPrefix(r, encoding.mark) {
			width := len(encoding.mark)
			return &wideReader{source: r, order: encoding.order, width: width, offset: int64(width)}
		}
	}
	skipPrefix(r, "\ufeff")
	return r
}

// skipPrefix waits for no byte beyond the first that differs.
func skipPrefix(r *bufio.Reader, prefix string) bool {
	for i := range len(prefix) {
		if head, err := r.Peek(i + 1); err != nil || head[i] != prefix[i] {
			return false
		}
	}
	_, err := r.Discard(len(prefix))
	return err == nil
}

// A wideReader turns UTF-16 or UTF-32 into UTF-8.
type wideReader struct {
	source *bufio.Reader
	order  binary.ByteOrder
	width  int   // of a code unit, in bytes
	offset int64 // of the next character
	ready  bytes.Buffer
	err    error
}

func (w *wideReader) Read(p []byte) (int, error) {
	// Wait for the source only while there is nothing to return.
	for w.err == nil && (w.ready.Len() == 0 || w.ready.Len() < len(p) && w.source.Buffered() >= 4) {
		w.err = w.decodeRune()
	}
	if w.ready.Len() == 0 {
		return 0, w.err
	}
	return w.ready.Read(p)
}

func (w *wideReader) decodeRune() error {
	var r rune
	b, err := w.source.Peek(w.width)
	switch {
	case err != nil:
	case w.width == 4:
		r = rune(w.order.Uint32(b))
	default:
		r = rune(w.order.Uint16(b))
		if !utf16.IsSurrogate(r) {
			break
		}
		b, err = w.source.Peek(4)
		if err == nil {
			if pair := utf16.DecodeRune(r, rune(w.order.Uint16(b[2:]))); pair != utf8.RuneError {
				r = pair
			}
		}
	}
	if err != nil && (err != io.EOF || len(b) == 0) {
		return err
	}
	if err != nil || !utf8.ValidRune(r) {
		return fmt.Errorf("invalid UTF-%d at byte %d", 8*w.width, w.offset)
	}
	w.ready.WriteRune(r)
	w.offset += int64(len(b))
	_, err = w.source.Discard(len(b))
	return err
}

// withLFEndings takes CR for the line ending if the start of r has some and no
// LF. Among LFs a CR is more likely text, such as a progress bar.
func withLFEndings(r *bufio.Reader) io.Reader {
	for seen := 0; ; {
		head, err := r.Peek(max(seen+1, r.Buffered()))
		switch {
		case bytes.IndexByte(head[seen:], '\n') >= 0:
			return r
		case err == nil:
			seen = len(head)
		case bytes.IndexByte(head, '\r') >= 0:
			return &crReader{source: r}
		default:
			return r
		}
	}
}

// A crReader turns CR and CRLF into LF.
type crReader struct {
	source  io.Reader
	afterCR bool
}

func (c *crReader) Read(p []byte) (int, error) {
	n, err := c.source.Read(p)
	kept := p[:0]
	for _, b := range p[:n] {
		if b == '\r' {
			kept = append(kept, '\n')
		} else if b != '\n' || !c.afterCR {
			kept = append(kept, b)
		}
		c.afterCR = b == '\r'
	}
	return len(kept), err
}

// doubtAbout says why a line suggests that its input was split in the wrong
// places, or returns "".
func doubtAbout(text string) string {
	switch {
	case strings.IndexByte(text, 0) >= 0:
		return "has a NUL byte; if this is compressed, or UTF-16 or UTF-32 without a byte-order mark, the counts are wrong: convert it to UTF-8"
	case strings.IndexByte(text, '\r') >= 0:
		return "has a CR, which was kept as text; if it ends a line, convert the endings to LF"
	}
	return ""
}
