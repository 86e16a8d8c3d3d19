// Package doctest_test keeps the README and docs from rotting.
//
// A Go block that begins with "package main" is a program: it is run, and its
// output must be the text block that follows it. The other Go blocks of a page
// are declarations, and are compiled together as one package.
package doctest_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const (
	root   = "../../.."
	module = "github.com/autosynch/monitors/"
)

var (
	fence    = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	codeSpan = regexp.MustCompile("`[^`]*`")
	link     = regexp.MustCompile(`\]\(([^):#]+)[^):]*\)`)

	// importable is what declarations may use without importing it.
	importable = []string{
		"context", "errors", "fmt", "log", "net", "net/http", "sync", "testing", "testing/synctest", "time",
		module + "autosynch", module + "monitorhttp", module + "pbuffer", module + "rwticket", module + "structures",
	}
)

func eachPage(t *testing.T, f func(t *testing.T, file, text string)) {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range append(files, filepath.Join(root, "README.md")) {
		text, err := os.ReadFile(file)
		require.NoError(t, err)
		t.Run(filepath.Base(file), func(t *testing.T) { f(t, file, string(text)) })
	}
}

func TestCodeCompiles(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds every page")
	}
	eachPage(t, func(t *testing.T, _, text string) {
		var declarations strings.Builder
		blocks := fence.FindAllStringSubmatch(text, -1)
		for i, block := range blocks {
			switch language, code := block[1], block[2]; {
			case language != "go":
				assert.NotEmpty(t, language, "a block without a language escapes this test:\n%s", code)
			case strings.HasPrefix(code, "package main"):
				require.True(t, i+1 < len(blocks) && blocks[i+1][1] == "text", "a program needs its output")
				assert.Equal(t, blocks[i+1][2], goCommand(t, "run", code))
			default:
				declarations.WriteString(code)
			}
		}
		if declarations.Len() > 0 {
			goCommand(t, "build", asPackage(declarations.String()))
		}
	})
}

func asPackage(declarations string) string {
	source := "package page\n"
	for _, p := range importable {
		if regexp.MustCompile(`\b` + path.Base(p) + `\.[A-Z]`).MatchString(declarations) {
			source += fmt.Sprintf("import %q\n", p)
		}
	}
	return source + declarations
}

// goCommand builds or runs source as if it were a package of this module.
func goCommand(t *testing.T, verb, source string) (output string) {
	t.Helper()
	dir := t.TempDir()
	file, overlay := filepath.Join(dir, "page.go"), filepath.Join(dir, "overlay.json")
	virtual, err := filepath.Abs(filepath.Join("page", "page.go"))
	require.NoError(t, err)
	mapping, err := json.Marshal(map[string]map[string]string{"Replace": {virtual: file}})
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(file, []byte(source), 0o666))
	require.NoError(t, os.WriteFile(overlay, mapping, 0o666))

	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "go", verb, "-overlay", overlay, "./page")
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	require.NoError(t, err, "%s\n%s", &stderr, source)
	return string(out)
}

// The guide's worked example is run as an Example of package autosynch. Compiling the
// guide's copy would not notice if the two came to differ.
func TestWorkedExampleIsTheOneThatRuns(t *testing.T) {
	guide, err := os.ReadFile(filepath.Join(root, "docs", "writing-a-monitor.md"))
	require.NoError(t, err)
	example, err := os.ReadFile(filepath.Join(root, "autosynch", "example_tenants_test.go"))
	require.NoError(t, err)
	quoted := 0
	for _, block := range fence.FindAllStringSubmatch(string(guide), -1) {
		if !strings.Contains(block[2], "SharedBudget") {
			continue
		}
		for declaration := range strings.SplitSeq(block[2], "\n\n") {
			assert.Contains(t, string(example), declaration)
			quoted++
		}
	}
	assert.Positive(t, quoted)
}

func TestLinksResolve(t *testing.T) {
	eachPage(t, func(t *testing.T, file, text string) {
		for _, match := range link.FindAllStringSubmatch(codeSpan.ReplaceAllString(fence.ReplaceAllString(text, ""), ""), -1) {
			_, err := os.Stat(filepath.Join(filepath.Dir(file), match[1]))
			assert.NoError(t, err)
		}
	})
}
