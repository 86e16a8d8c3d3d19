package main

import (
	"encoding/binary"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
)

func inUTF16(order binary.AppendByteOrder, text string) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func inUTF32(order binary.AppendByteOrder, text string) string {
	var b []byte
	for _, r := range text {
		b = order.AppendUint32(b, uint32(r))
	}
	return string(b)
}

var markedEncodings = map[string]func(string) string{
	"UTF-8":    func(text string) string { return "\ufeff" + text },
	"UTF-16LE": func(text string) string { return inUTF16(binary.LittleEndian, "\ufeff"+text) },
	"UTF-16BE": func(text string) string { return inUTF16(binary.BigEndian, "\ufeff"+text) },
	"UTF-32LE": func(text string) string { return inUTF32(binary.LittleEndian, "\ufeff"+text) },
	"UTF-32BE": func(text string) string { return inUTF32(binary.BigEndian, "\ufeff"+text) },
}

func TestEncodingsAndEndings(t *testing.T) {
	lines := []string{"café", "", "上\u0a0d", "𝄞 \ufffd"} // The third has the bytes of LF and CR in UTF-16.
	for name, encode := range markedEncodings {
		for _, ending := range []string{"\n", "\r\n", "\r"} {
			t.Run(fmt.Sprintf("%s %q", name, ending), func(t *testing.T) {
				input := encode(strings.Join(lines, ending) + ending)
				for _, wrap := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.DataErrReader} {
					stdin := fakeStdin{wrap(strings.NewReader(input)), fs.ModeNamedPipe}
					c := new(invocation).run(t.Context(), stdin, "-v", "-batch=1")
					c.assertDelivered(t, 0, len(lines), len(strings.Join(lines, "")))
					for i, text := range lines {
						assert.Contains(t, c.stdout.String(), fmt.Sprintf("to %d: %q\n", i+1, text))
					}
					assert.Empty(t, c.stderr.String())
				}
			})
		}
		new(invocation).run(t.Context(), piped(encode(""))).assertDelivered(t, 0, 0, 0)
	}
}

func TestLongInputWithCREndings(t *testing.T) {
	input := strings.Repeat("abc\r", 50_000) + "d\r\ne\n\nf"
	for _, input := range []string{input, markedEncodings["UTF-16LE"](input)} {
		new(invocation).run(t.Context(), piped(input)).assertDelivered(t, 0, 50_004, 150_003)
	}
}

func TestDoubtfulTextIsKeptWithOneWarning(t *testing.T) {
	for name, test := range map[string]struct {
		input, warning string
		lines, bytes   int
	}{
		"unmarked UTF-16": {inUTF16(binary.BigEndian, "a\nb\n"), "line 1 has a NUL byte", 2, 6},
		"unmarked UTF-32": {inUTF32(binary.LittleEndian, "a\n"), "line 1 has a NUL byte", 2, 7},
		"CR among LFs":    {"a\nb\rc\nd\re\n", "line 2 has a CR", 3, 7},
	} {
		t.Run(name, func(t *testing.T) {
			c := new(invocation).run(t.Context(), piped(test.input))
			c.assertDelivered(t, 0, test.lines, test.bytes)
			assert.Contains(t, c.stderr.String(), "standard input: "+test.warning)
			assert.Equal(t, 1, strings.Count(c.stderr.String(), "\n"))
		})
	}
}

func TestBrokenEncodingIsRefusedAfterTheGoodLines(t *testing.T) {
	good16, good32 := markedEncodings["UTF-16BE"]("a\n"), markedEncodings["UTF-32BE"]("a\n")
	for input, want := range map[string]string{
		good16 + "\x00":             "invalid UTF-16 at byte 6",
		good16 + "\xd8\x00":         "invalid UTF-16 at byte 6",
		good16 + "\xd8\x00\x00b":    "invalid UTF-16 at byte 6",
		good16 + "\xdc\x00\xd8\x00": "invalid UTF-16 at byte 6",
		good32 + "\x00\x11\x00\x00": "invalid UTF-32 at byte 12",
	} {
		c := new(invocation).run(t.Context(), piped(input))
		c.assertDelivered(t, exitFailure, 1, 1)
		assert.Contains(t, c.stderr.String(), want)
	}
}

func TestDecodingDelaysNoLine(t *testing.T) {
	for name, encode := range markedEncodings {
		synctest.Test(t, func(t *testing.T) {
			c, _, feed := startOnPipe(t.Context(), t, "-v", "-batch=1")
			feed(encode("a\n"))
			assert.Contains(t, c.stdout.String(), `"a"`, name)
		})
	}
}
