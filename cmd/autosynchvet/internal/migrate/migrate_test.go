package migrate_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/autosynch/monitors/cmd/autosynchvet/internal/migrate"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// A module is a user's module in a temporary directory.
type module struct {
	*testing.T
	dir string
}

func newModule(t *testing.T) module {
	m := module{t, t.TempDir()}
	m.write("go.mod", "module example.com/user\n\ngo 1.25.0\n")
	return m
}

func (m module) must(err error) {
	m.Helper()
	if err != nil {
		m.Fatal(err)
	}
}

func (m module) write(name, content string) {
	m.must(os.WriteFile(filepath.Join(m.dir, name), []byte(content), 0o600))
}

// files returns the Go files by name.
func (m module) files() map[string]string {
	names, err := filepath.Glob(filepath.Join(m.dir, "*.go"))
	m.must(err)
	files := make(map[string]string)
	for _, name := range names {
		content, err := os.ReadFile(name)
		m.must(err)
		files[filepath.Base(name)] = string(content)
	}
	return files
}

func (m module) goCommand(args ...string) {
	m.Helper()
	cmd := exec.CommandContext(m.Context(), "go", args...)
	cmd.Dir = m.dir
	if out, err := cmd.CombinedOutput(); err != nil {
		m.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, out)
	}
}

func (m module) run(c migrate.Command) (stdout, stderr string, err error) {
	var out, log bytes.Buffer
	c.Dir, c.Patterns, c.Context, c.Stdout, c.Stderr = m.dir, []string{"./..."}, -1, &out, &log
	err = c.Run()
	return out.String(), log.String(), err
}

func (m module) contains(text, want string) {
	m.Helper()
	if !strings.Contains(text, want) {
		m.Errorf("want %q in:\n%s", want, text)
	}
}

// lineAbout returns the first line of the output that is about a line of a file.
func lineAbout(output, file string, line int) string {
	return regexp.MustCompile(fmt.Sprintf(`(?m)(^|[/\\])%s:%d:.*`, regexp.QuoteMeta(file), line)).FindString(output)
}

var verdict = regexp.MustCompile(`\.Wait\(\)(?: // (left|assumes): (.*))?`)

func TestCases(t *testing.T) {
	m := newModule(t)
	m.must(os.CopyFS(m.dir, os.DirFS("testdata/cases")))
	before := m.files()
	m.goCommand("test", "-vet=off", "-timeout=1m")

	_, advice, err := m.run(migrate.Command{})
	if !errors.Is(err, migrate.ErrFindings) {
		t.Fatalf("the advice ended with %v", err)
	}
	_, report, err := m.run(migrate.Command{Fix: true})
	m.must(err)

	moved, left := 0, 0
	for name, content := range before {
		for i, line := range strings.Split(content, "\n") {
			match := verdict.FindStringSubmatch(line)
			if match == nil || strings.Contains(line, "synctest") {
				continue
			}
			said, advised := lineAbout(report, name, i+1), lineAbout(advice, name, i+1)
			if match[1] == "left" {
				left++
				m.contains(name+said, "left: ")
				m.contains(advised, "needs thought: ")
			} else {
				moved++
				m.contains(advised, "by rote: ")
			}
			m.contains(said, match[2])
		}
	}
	m.contains(report, fmt.Sprintf("\nmoved %d waits, left %d\n", moved, left))
	m.contains(report, "example.com/user does not require github.com/autosynch/monitors yet")

	after := m.files()
	for name, content := range after {
		m.compareWithGolden(name, before[name], content)
	}
	_, _, err = m.run(migrate.Command{Fix: true})
	m.contains(fmt.Sprint(err), "go get github.com/autosynch/monitors/autosynch")

	m.requireLibrary()
	m.goCommand("test", "-vet=off", "-timeout=1m")

	_, report, err = m.run(migrate.Command{Fix: true})
	m.must(err)
	m.contains(report, fmt.Sprintf("\nmoved 0 waits, left %d\n", left))
	if !maps.Equal(after, m.files()) {
		t.Error("a second run changed something")
	}
}

// compareWithGolden requires a file that has no golden one to be unchanged.
func (m module) compareWithGolden(name, before, after string) {
	golden := filepath.Join("testdata", "cases", name+".golden")
	if *update && after != before {
		m.must(os.WriteFile(golden, []byte(after), 0o600))
	}
	want, err := os.ReadFile(golden)
	if errors.Is(err, os.ErrNotExist) {
		want, err = []byte(before), nil
	}
	m.must(err)
	if changes := diff.Diff(golden, want, name, []byte(after)); changes != nil {
		m.Errorf("if this is right, run go test -update:\n%s", changes)
	}
}

func (m module) requireLibrary() {
	root, err := filepath.Abs("../../../..")
	m.must(err)
	sums, err := os.ReadFile(filepath.Join(root, "go.sum"))
	m.must(err)
	m.write("go.sum", string(sums))
	m.goCommand("mod", "edit", "-require=github.com/autosynch/monitors@v0.0.0", "-replace=github.com/autosynch/monitors="+root)
	m.goCommand("list", "-mod=mod", "-deps")
}

const latch = `package user

import "sync"

var cond, ready = sync.NewCond(&mu), false
var mu sync.Mutex

func wait() {
	for !ready {
		cond.Wait()
	}
}
`

func TestDiffChangesNothing(t *testing.T) {
	m := newModule(t)
	m.write("latch.go", latch)
	patch, report, err := m.run(migrate.Command{Fix: true, Diff: true})
	m.must(err)
	m.contains(patch, "\n+import \"github.com/autosynch/monitors/autosynch\"\n")
	m.contains(patch, "\n+\tmu.Await(func() bool { return ready })\n")
	m.contains(report, "would have moved 1 wait, left 0\n")
	m.contains(m.files()["latch.go"], latch)
}

func TestGeneratedFileIsLeft(t *testing.T) {
	m := newModule(t)
	m.write("latch.go", "// Code generated by hand. DO NOT EDIT.\n\n"+latch)
	_, report, err := m.run(migrate.Command{Fix: true})
	m.must(err)
	m.contains(report, "which is generated")
	m.contains(m.files()["latch.go"], latch)
}

func TestFixThatWouldNotCompileIsLeft(t *testing.T) {
	m := newModule(t)
	m.write("latch.go", latch+`
func hidesTheLibrary(autosynch int) {
	var mu sync.Mutex
	cond := sync.NewCond(&mu)
	for autosynch == 0 {
		cond.Wait()
	}
}
`)
	_, report, err := m.run(migrate.Command{Fix: true})
	m.must(err)
	m.contains(report, "latch.go:18:3: left: the fix would not compile")
	m.contains(report, "moved 1 wait, left 1\n")
}

func TestIgnoredWaitIsLeft(t *testing.T) {
	m := newModule(t)
	m.write("latch.go", strings.Replace(latch, "Wait()", "Wait() //autosynchvet:ignore It stays.", 1))
	_, _, err := m.run(migrate.Command{})
	m.must(err)
	_, report, err := m.run(migrate.Command{Fix: true})
	m.must(err)
	m.contains(report, "moved 0 waits, left 1\n")
}

func TestBrokenPackageIsLeft(t *testing.T) {
	m := newModule(t)
	m.write("latch.go", latch)
	m.write("broken.go", "package user\n\nvar _ = unknown\n")
	_, _, err := m.run(migrate.Command{Fix: true})
	m.contains(fmt.Sprint(err), "undefined: unknown")
	m.contains(m.files()["latch.go"], latch)
}
