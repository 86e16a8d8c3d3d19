// Package buildsize_test limits what our generic types add to a user's build.
//
// For each type argument, the compiler generates every method of the type and of
// the generic types inside it, in the user's package. A count that jumps usually
// means that a generic struct embeds another struct, and so has a wrapper for each
// promoted method, or that code which needs no type parameter has become generic.
package buildsize_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// countedWith is the release of Go for which the limits are exact. Another one
// inlines differently, which changes how many closures there are, and is allowed
// a tenth more.
const countedWith = "go1.26"

// listFunctions has the compiler print its output, and spell out the long names
// that it would replace with a hash.
const listFunctions = "-S -d=maxshapelen=0"

func TestFunctionsPerTypeArgument(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the compiler")
	}
	dependOnSources(t)
	functions := compile(t, "./testdata/user")
	for name, limit := range map[string]int{"Monitor": 300, "Queue": 650, "Pool": 60, "Buffer": 950} {
		t.Run(name, func(t *testing.T) {
			if !strings.HasPrefix(runtime.Version(), countedWith) {
				limit += limit / 10
			}
			count := 0
			for _, function := range functions {
				if strings.Contains(function, "for"+name) {
					count++
				}
			}
			t.Logf("%d functions", count)
			assert.LessOrEqual(t, count, limit,
				"to list them: go build -gcflags='%s' ./testdata/user 2>&1 | grep 'for%s.* STEXT '", listFunctions, name)
			assert.Greater(t, count, limit/2, "either the limit is due to come down, or this test misses functions")
		})
	}
}

// compile returns the names of the functions that the compiler generates for a
// package. The platform and the flags are fixed, so that every machine agrees.
func compile(t *testing.T, pkg string) (functions []string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", "build", "-gcflags="+listFunctions, pkg)
	cmd.Env = append(os.Environ(), "GOOS=linux", "GOARCH=amd64", "GOAMD64=v1", "GOFLAGS=-buildvcs=false")
	listing, err := cmd.CombinedOutput()
	require.NoError(t, err, "%.4000s", listing)
	for line := range strings.Lines(string(listing)) {
		if function, _, found := strings.Cut(line, " STEXT "); found {
			functions = append(functions, function)
		}
	}
	return functions
}

// dependOnSources keeps go test from reusing a result after the library has
// changed. It notes which directories a test reads, but not what a child process does.
func dependOnSources(t *testing.T) {
	t.Helper()
	for _, dir := range []string{"autosynch", "internal", "pbuffer", "structures"} {
		visit := func(_ string, _ fs.DirEntry, err error) error { return err }
		require.NoError(t, filepath.WalkDir(filepath.Join("..", "..", "..", dir), visit))
	}
}
