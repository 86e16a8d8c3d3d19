package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/autosynch/monitors/internal/test/testkit"
)

const runMainVariable = "LOGBATCH_TEST_RUN_MAIN"

func TestMain(m *testing.M) {
	if os.Getenv(runMainVariable) != "" {
		main()
	}
	goleak.VerifyTestMain(m)
}

type fakeStdin struct {
	io.Reader
	mode fs.FileMode
}

func (f fakeStdin) Stat() (fs.FileInfo, error) {
	return fstest.MapFS{"stdin": {Mode: f.mode}}.Stat("stdin")
}

func piped(text string) fakeStdin { return fakeStdin{strings.NewReader(text), fs.ModeNamedPipe} }

// An output can be read while the program writes to it.
type output struct {
	mu   sync.Mutex
	text strings.Builder
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

type invocation struct {
	stdout, stderr output
	status         int
}

func (c *invocation) run(ctx context.Context, stdin statReader, args ...string) *invocation {
	c.status = run(ctx, args, stdin, &c.stdout, &c.stderr)
	return c
}

func (c *invocation) assertDelivered(t *testing.T, status, lines, bytes int) {
	t.Helper()
	assert.Equal(t, status, c.status)
	assert.Contains(t, c.stdout.String(), fmt.Sprintf("received   lines: %d, bytes: %d\n", lines, bytes))
	assert.Contains(t, c.stdout.String(), "exactly once, intact")
}

func writeFile(t *testing.T, text string) string {
	name := filepath.Join(t.TempDir(), "input.log")
	require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	return name
}

func TestSampleIsTheDefault(t *testing.T) {
	null, err := os.Open(os.DevNull)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, null.Close()) })
	for name, stdin := range map[string]statReader{
		"terminal":    fakeStdin{strings.NewReader("typed\n"), fs.ModeDevice | fs.ModeCharDevice},
		"null device": null,
		"closed":      (*os.File)(nil),
	} {
		t.Run(name, func(t *testing.T) {
			c := new(invocation).run(t.Context(), stdin)
			lines := strings.Count(sample, "\n")
			c.assertDelivered(t, 0, lines, len(sample)-lines-strings.Count(sample, "\r"))
			assert.Contains(t, c.stdout.String(), "input      built-in sample")
			assert.Empty(t, c.stderr.String())
		})
	}
}

func TestInputs(t *testing.T) {
	unfinished, long := writeFile(t, "a\r\nbc"), writeFile(t, strings.Repeat("x", 5<<20)+"\n")
	for name, test := range map[string]struct {
		stdin        fakeStdin
		args         []string
		lines, bytes int
	}{
		"pipe":              {piped("a\nb\n"), nil, 2, 2},
		"redirected file":   {fakeStdin{strings.NewReader("a\n"), 0}, nil, 1, 1},
		"empty pipe":        {piped(""), nil, 0, 0},
		"empty redirect":    {fakeStdin{strings.NewReader(""), 0}, nil, 0, 0},
		"named terminal":    {fakeStdin{strings.NewReader("a\n"), fs.ModeCharDevice}, []string{"-"}, 1, 1},
		"named empty pipe":  {piped(""), []string{"-"}, 0, 0},
		"file, not pipe":    {piped("unread\n"), []string{unfinished}, 2, 3},
		"files do not join": {piped("d"), []string{unfinished, "-", unfinished}, 5, 7},
		"very long line":    {piped(""), []string{long}, 1, 5 << 20},
		"smallest settings": {piped(strings.Repeat("\n", 9000)), []string{"-batch=1", "-consumers=1", "-linger=0"}, 9000, 0},
		"smallest bytes":    {piped(strings.Repeat("ab\n\nc\n", 300)), []string{"-bytes=1"}, 900, 900},
		"largest batch":     {piped(strings.Repeat("\n", 40000)), []string{"-batch=16384", "-linger=1h"}, 40000, 0},
	} {
		t.Run(name, func(t *testing.T) {
			new(invocation).run(t.Context(), test.stdin, test.args...).assertDelivered(t, 0, test.lines, test.bytes)
		})
	}
}

func TestUnreadableInputsAreReportedAndSkipped(t *testing.T) {
	dir := t.TempDir()
	missing, good := filepath.Join(dir, "missing"), writeFile(t, "a\n")
	c := new(invocation).run(t.Context(), piped(""), missing, dir, good)
	c.assertDelivered(t, exitFailure, 1, 1)
	assert.Contains(t, c.stderr.String(), "logbatch: cannot read "+missing+": ")
	assert.Contains(t, c.stderr.String(), "logbatch: cannot read "+dir+": ")
	assert.Contains(t, c.stdout.String(), "input      "+good+"\n")
	assert.Contains(t, c.stdout.String(), "FAILED     not all of the input")
	assert.NotContains(t, c.stdout.String(), "\nok ")
}

// A fullDisk fails one write, after some have succeeded.
type fullDisk struct{ writesLeft int }

func (d *fullDisk) Write(p []byte) (int, error) {
	d.writesLeft--
	if d.writesLeft == -1 {
		return 0, errors.New("no space left")
	}
	return len(p), nil
}

func TestOutputThatCannotBeWritten(t *testing.T) {
	for _, args := range [][]string{nil, {"-v", "-batch=1"}} {
		for _, writes := range []int{0, 1, 6} {
			var stderr output
			status := run(t.Context(), args, piped("one\ntwo\n"), &fullDisk{writes}, &stderr)
			assert.Equal(t, exitFailure, status)
			assert.Equal(t, "logbatch: cannot write the output: no space left\n", stderr.String())
		}
	}
}

func TestFlags(t *testing.T) {
	for arg, want := range map[string]string{
		"-batch=0":        "-batch must be from 1 to 16384",
		"-batch=16385":    "-batch must be from 1 to 16384",
		"-consumers=0":    "-consumers must be from 1 to 1024",
		"-consumers=1025": "-consumers must be from 1 to 1024",
		"-bytes=0":        "-bytes must be from 1 to",
		"-linger=-1s":     "-linger must not be negative",
		"-linger=soon":    `invalid value "soon"`,
		"-unknown":        "not defined: -unknown",
	} {
		c := new(invocation).run(t.Context(), piped("a\n"), arg)
		assert.Equal(t, exitUsage, c.status, arg)
		assert.Contains(t, c.stderr.String(), want)
		assert.Contains(t, c.stderr.String(), "usage: logbatch")
		assert.Empty(t, c.stdout.String(), arg)
	}
	assert.Zero(t, new(invocation).run(t.Context(), piped(""), "-h").status)
}

// startOnPipe runs the program in a bubble, and returns a way to feed it.
func startOnPipe(ctx context.Context, t *testing.T, args ...string) (c *invocation, call *testkit.Call, feed func(string)) {
	r, w := io.Pipe()
	t.Cleanup(func() { assert.NoError(t, w.Close()) })
	c = new(invocation)
	call = testkit.Start(func() error {
		c.run(ctx, fakeStdin{r, fs.ModeNamedPipe}, args...)
		return nil
	})
	return c, call, func(text string) {
		_, err := io.WriteString(w, text)
		assert.NoError(t, err)
		synctest.Wait()
	}
}

func sleep(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func TestTrickleIsBatchedBySizeOrDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, _, feed := startOnPipe(t.Context(), t, "-v", "-batch=3", "-linger=1m", "-consumers=1")
		feed("a\nb")
		sleep(time.Minute - 1)
		assert.Empty(t, c.stdout.String())
		sleep(1)
		assert.Equal(t, "consumer 1 took lines 1 to 1: \"a\"\n", c.stdout.String())

		feed("\x1b\nc\n")
		feed("d\n")
		assert.Contains(t, c.stdout.String(), `took lines 2 to 4: "b\x1b"`)
		assert.Empty(t, c.stderr.String())
	})
}

func TestSilentPipeGetsAHint(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, call, _ := startOnPipe(t.Context(), t)
		sleep(hintDelay)
		assert.Contains(t, c.stderr.String(), "waiting for standard input")
		assert.True(t, call.Blocked())
	})
}

func TestInterruptWhileBlockedReading(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, interrupt := context.WithCancel(t.Context())
		c, call, feed := startOnPipe(ctx, t, "-linger=1h", "-", "never-opened")
		feed("a\nb\nunfinished")
		interrupt()
		require.False(t, call.Blocked())
		c.assertDelivered(t, exitInterrupted, 2, 2)
		assert.Equal(t, "logbatch: interrupted while reading standard input\n", c.stderr.String())
	})
}
