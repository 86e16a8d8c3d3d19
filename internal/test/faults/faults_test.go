package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestFaultsFitTheSource(t *testing.T) {
	for _, f := range faults {
		source, err := os.ReadFile(filepath.Join("..", "..", "..", f.file))
		require.NoError(t, err)
		faulty, err := f.apply(source)
		require.NoError(t, err, f.name)
		require.NotEqual(t, source, faulty, f.name)
	}
}

func TestPruneKeepsWhatTheRunReaches(t *testing.T) {
	dir := t.TempDir()
	for name, source := range map[string]string{
		"export_test.go": "package p\n\nfunc Exported() {}\n",
		"a_test.go": `//go:build explore

package p_test

import "flag"
import "` + module + `/pbuffer"
import "` + module + `/structures"

var _ = register("Pool", structures.NewPool)
var _ = register("Buffer", pbuffer.New)

func TestMain()    {}
func TestExplore() { helper{}.method() }
func TestOther()   { flag.Parse() }
`,
		"b_test.go": `package p_test

type helper struct{}

func (helper) method() { indirect() }
func indirect()        {}
func unused()          {}
`,
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(source), 0o666))
	}
	pruned := func(pattern string) string {
		files, err := prune(dir, pattern)
		require.NoError(t, err)
		require.Len(t, files, 2, "the package's own test files stay as they are")
		return string(files[filepath.Join(dir, "a_test.go")]) + string(files[filepath.Join(dir, "b_test.go")])
	}

	source := pruned("^TestExplore$/^Pool.Close")
	for _, kept := range []string{"//go:build explore", "TestMain", `"Pool"`, "/structures", `_ "flag"`, "(helper) method", "func indirect"} {
		assert.Contains(t, source, kept)
	}
	for _, dropped := range []string{"TestOther", "pbuffer", "unused"} {
		assert.NotContains(t, source, dropped)
	}
	assert.Contains(t, pruned("^TestExplore$/^(Pool.Close|Buffer.Put)"), `"Buffer"`)
}
