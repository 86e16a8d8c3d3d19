package check_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/autosynch/monitors/cmd/autosynchvet/internal/check"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// withLibrary puts the test cases in a copy of the library's module, so that
// they are checked against its real API.
func withLibrary(t *testing.T) (dir string) {
	const repository = "../../../.."
	dir = t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("testdata")))
	for _, name := range []string{"autosynch", "internal", "structures"} {
		require.NoError(t, os.CopyFS(filepath.Join(dir, name), os.DirFS(filepath.Join(repository, name))))
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		content, err := os.ReadFile(filepath.Join(repository, name))
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
	// analysistest does not download what the library imports.
	list := exec.CommandContext(t.Context(), "go", "list", "-deps", "./cases/...")
	list.Dir = dir
	out, err := list.CombinedOutput()
	require.NoError(t, err, "%s", out)
	return dir
}

func TestCommand(t *testing.T) {
	dir := withLibrary(t)
	tool := filepath.Join(dir, "autosynchvet.exe") // Windows needs the suffix.
	out, err := exec.CommandContext(t.Context(), "go", "build", "-o", tool, "../..").CombinedOutput()
	require.NoError(t, err, "%s", out)

	for _, args := range [][]string{{tool, "-test=false", "./cases"}, {"go", "vet", "-vettool=" + tool, "./cases"}} {
		cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
		cmd.Dir = dir
		out, err := cmd.CombinedOutput()
		require.Error(t, err, "%v", args)
		require.Contains(t, string(out), "exit.go:12:7: m.Enter has no Exit")
	}
}

func TestAnalyzer(t *testing.T) {
	require.NotEmpty(t, analysistest.Run(t, withLibrary(t), check.New(), "./cases/..."))
}
