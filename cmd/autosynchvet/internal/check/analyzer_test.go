package check_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"testing"

	"go.uber.org/goleak"
	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/autosynch/monitors/cmd/autosynchvet/internal/check"
)

func TestMain(m *testing.M) {
	debug.SetGCPercent(800) // Most of the time goes to type-checking the standard library, all of which stays live.
	goleak.VerifyTestMain(m)
}

// withLibrary puts the test cases in a copy of the library's module, so that
// they are checked against its real API.
func withLibrary(t *testing.T) (dir string) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	const repository = "../../../.."
	dir = t.TempDir()
	must(os.CopyFS(dir, os.DirFS("testdata")))
	for _, name := range []string{"autosynch", "internal", "structures"} {
		must(os.CopyFS(filepath.Join(dir, name), os.DirFS(filepath.Join(repository, name))))
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		content, err := os.ReadFile(filepath.Join(repository, name))
		must(err)
		must(os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
	// analysistest does not download what the library imports.
	list := exec.CommandContext(t.Context(), "go", "list", "-deps", "./cases/...")
	list.Dir = dir
	if out, err := list.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return dir
}

// The command itself is run by scripts/try-vet-as-user.sh, and by make vet.
func TestAnalyzer(t *testing.T) {
	if len(analysistest.Run(t, withLibrary(t), check.New(), "./cases/...")) == 0 {
		t.Error("no package was checked")
	}
}
