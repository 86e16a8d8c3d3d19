//go:build unix

package main

import (
	"bufio"
	"errors"
	"io"
	"os"
	"os/exec"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCtrlC(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-v", "-linger=0")
	cmd.Env = append(os.Environ(), runMainVariable+"=1")
	stdin, err := cmd.StdinPipe()
	require.NoError(t, err)
	stdout, err := cmd.StdoutPipe()
	require.NoError(t, err)
	err = cmd.Start()
	if errors.Is(err, syscall.ENOEXEC) {
		t.Skip("under an emulator, the test cannot start itself")
	}
	require.NoError(t, err)

	_, err = io.WriteString(stdin, "hello\n")
	require.NoError(t, err)
	out := bufio.NewReader(stdout)
	first, err := out.ReadString('\n')
	require.NoError(t, err)
	assert.Contains(t, first, `"hello"`)

	require.NoError(t, cmd.Process.Signal(os.Interrupt))
	rest, err := io.ReadAll(out)
	require.NoError(t, err)
	assert.Contains(t, string(rest), "received   lines: 1, bytes: 5\n")
	assert.EqualError(t, cmd.Wait(), "exit status 130")
}
