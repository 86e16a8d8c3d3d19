package main

import (
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestEveryProgramDoesItsOperations(t *testing.T) {
	for _, w := range workloads {
		assert.NoError(t, runProgram(w.name+oursSuffix, 3*crowd))
		if w.peer != nil {
			assert.NoError(t, runProgram(w.name+peerSuffix, 3*crowd))
		}
	}
}

func TestBadArguments(t *testing.T) {
	assert.ErrorContains(t, runProgram("exit.peer", crowd), `no program is called "exit.peer"`)
	assert.ErrorContains(t, runProgram("ring.ours", crowd+1), "positive multiple of 48")
	assert.ErrorContains(t, countAll(io.Discard, "(", ""), "missing closing )")
	assert.ErrorContains(t, countAll(io.Discard, "nothing", ""), `"nothing" matches none of lock, when`)
}

func TestValgrindIsMissing(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	assert.ErrorContains(t, countAll(io.Discard, "", ""), "valgrind is not on the PATH")
}

func TestTotal(t *testing.T) {
	n, err := total([]byte("version: 1\nevents: Ir\nsummary: 5000000000\n\nfn=(1) main\n0 12\n"))
	require.NoError(t, err)
	assert.Equal(t, int64(5_000_000_000), n)
	_, err = total([]byte("version: 1\n"))
	assert.ErrorContains(t, err, "no total")
}
