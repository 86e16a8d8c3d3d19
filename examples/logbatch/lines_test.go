package main

import (
	"io"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"

	"github.com/autosynch/monitors/internal/test/testkit"
)

func collectLines(t *testing.T, r io.Reader, limit int) (got []string, err error) {
	n, err := splitLines(r, limit, func(texts []string) { got = append(got, texts...) })
	assert.Len(t, got, n)
	return got, err
}

func TestSplitLines(t *testing.T) {
	long := strings.Repeat("x", 100_000)
	for name, c := range map[string]struct {
		input string
		want  []string
	}{
		"nothing":         {"", nil},
		"LF":              {"a\nb\n", []string{"a", "b"}},
		"CRLF":            {"a\r\nb\r\n", []string{"a", "b"}},
		"no last newline": {"a\nb", []string{"a", "b"}},
		"empty lines":     {"\n\r\n\n", []string{"", "", ""}},
		"other CRs":       {"a\rb\r\r\nc\r", []string{"a\rb\r", "c\r"}},
		"not text":        {"\x00\xff\n", []string{"\x00\xff"}},
		"at the limit":    {"a\n" + long + "\n" + long, []string{"a", long, long}},
		"limit and CRLF":  {long + "\r\n", []string{long}},
	} {
		t.Run(name, func(t *testing.T) {
			for _, wrap := range []func(io.Reader) io.Reader{iotest.HalfReader, iotest.OneByteReader, iotest.DataErrReader} {
				got, err := collectLines(t, wrap(strings.NewReader(c.input)), len(long))
				assert.NoError(t, err)
				assert.Equal(t, c.want, got)
			}
		})
	}
}

func TestSplitLinesOverTheLimit(t *testing.T) {
	for _, rest := range []string{"\nb\n", "\r\n", ""} {
		got, err := collectLines(t, strings.NewReader("a\n"+strings.Repeat("x", 100_001)+rest), 100_000)
		assert.EqualError(t, err, "line 2 is longer than 100000 bytes")
		assert.Equal(t, []string{"a"}, got)
	}
}

func TestSplitLinesDropsALineCutByAnError(t *testing.T) {
	got, err := collectLines(t, io.MultiReader(strings.NewReader("a\nb"), iotest.ErrReader(assert.AnError)), maxLineBytes)
	assert.ErrorIs(t, err, assert.AnError)
	assert.Equal(t, []string{"a"}, got)
}

func TestRefusingALineTakesNoMoreThanTheLimit(t *testing.T) {
	const limit = 4 << 20
	input := strings.Repeat("x", 2*limit)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := collectLines(t, iotest.HalfReader(strings.NewReader(input)), limit)
	runtime.ReadMemStats(&after)
	assert.ErrorContains(t, err, "line 1 is longer")
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(limit+limit/10))
}

// A short line shares its string with the long one before it.
func TestLinesThatWereSentAreNotKept(t *testing.T) {
	const size = 1 << 20
	long := strings.Repeat("x", size)
	var parts []io.Reader
	for short := 16; short > 0; short-- {
		parts = append(parts, strings.NewReader(long), strings.NewReader(strings.Repeat("\ny", short)+"\n"))
	}
	before, most := testkit.LiveHeap(), int64(0)
	_, err := splitLines(io.MultiReader(parts...), size, func([]string) { most = max(most, testkit.LiveHeap()-before) })
	assert.NoError(t, err)
	assert.Less(t, most, int64(4*size))
}
