package migrate

import (
	"errors"
	"fmt"
	"go/token"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/diff"
	"golang.org/x/mod/modfile"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"
)

// A Command is one run of autosynchvet -cond.
//
// It stands in for the analysis framework's driver, which would judge a package
// twice, once without its tests, apply both fixes, and end with no count.
type Command struct {
	Dir      string // "" for the current one
	Patterns []string

	Fix, Diff bool
	JSON      bool
	SkipTests bool // Their waits are not reported. The judgement needs them all the same.
	Context   int  // lines to print around a finding, or -1 for none

	Stdout, Stderr io.Writer
}

// ErrFindings is the error of a run that has only printed advice.
var ErrFindings = errors.New("there are waits on a sync.Cond")

// Run prints the advice, or makes the fix, or prints that.
func (c *Command) Run() error {
	pkgs, err := c.load()
	if err != nil {
		return err
	}
	analyzer := &analysis.Analyzer{
		Name:       "autosynchvet",
		Doc:        "move from sync.Cond to autosynch",
		ResultType: reflect.TypeFor[*Result](),
		Run:        func(pass *analysis.Pass) (any, error) { return Run(pass) },
	}
	graph, err := checker.Analyze([]*analysis.Analyzer{analyzer}, pkgs, nil)
	if err != nil {
		return err
	}
	for _, action := range graph.Roots {
		if action.Err != nil {
			return fmt.Errorf("%s: %w", action.Package.PkgPath, action.Err)
		}
	}
	if c.Fix {
		return c.fix(graph.Roots)
	}
	return c.advise(graph)
}

// load returns each package once, with its tests if it has any.
func (c *Command) load() ([]*packages.Package, error) {
	// Few packages have a Wait, and reading the rest would take most of the time.
	listed, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedFiles, Dir: c.Dir, Tests: true}, c.Patterns...)
	if err != nil {
		return nil, err
	}
	if len(listed) == 0 {
		return nil, fmt.Errorf("%s matched no packages", strings.Join(c.Patterns, " "))
	}
	if err := firstError(listed); err != nil {
		return nil, err
	}
	patterns := c.Patterns
	if listed[0].PkgPath != "command-line-arguments" {
		patterns = nil
		for _, p := range listed {
			if !isTestMain(p) && slices.ContainsFunc(p.GoFiles, mayWait) {
				addOnce(&patterns, filepath.Dir(p.GoFiles[0]))
			}
		}
	}
	if len(patterns) == 0 {
		return nil, nil
	}

	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax | packages.NeedModule | packages.NeedForTest, Dir: c.Dir, Tests: true}, patterns...)
	if err != nil {
		return nil, err
	}
	widest := make(map[string]*packages.Package)
	for _, p := range pkgs {
		if other := widest[p.PkgPath]; !isTestMain(p) && (other == nil || p.ForTest != "") {
			widest[p.PkgPath] = p
		}
	}
	pkgs = slices.SortedFunc(maps.Values(widest), func(a, b *packages.Package) int { return strings.Compare(a.PkgPath, b.PkgPath) })
	return pkgs, firstError(pkgs)
}

func isTestMain(p *packages.Package) bool {
	return p.Name == "main" && strings.HasSuffix(p.ID, ".test")
}

func mayWait(file string) bool {
	content, err := os.ReadFile(file)
	return err != nil || strings.Contains(string(content), "Wait")
}

func firstError(pkgs []*packages.Package) error {
	var errs []error
	for p := range packages.Postorder(pkgs) {
		for _, err := range p.Errors {
			if strings.Contains(err.Msg, libraryPath) && (strings.Contains(err.Msg, "no required module") || strings.Contains(err.Msg, "could not import")) {
				return fmt.Errorf("%w\nthe module may not require this library yet; run: go get %s", err, libraryPath)
			}
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}

func (c *Command) advise(graph *checker.Graph) error {
	found := false
	for _, action := range graph.Roots {
		action.Diagnostics = slices.DeleteFunc(action.Diagnostics, func(d analysis.Diagnostic) bool {
			return c.SkipTests && strings.HasSuffix(action.Package.Fset.Position(d.Pos).Filename, "_test.go")
		})
		found = found || len(action.Diagnostics) > 0
	}
	if c.JSON {
		return graph.PrintJSON(c.Stdout)
	}
	if err := graph.PrintText(c.Stderr, c.Context); err != nil || !found {
		return err
	}
	return ErrFindings
}

func (c *Command) fix(actions []*checker.Action) error {
	var files []File
	var modules []*packages.Module
	for _, action := range actions {
		changed := action.Result.(*Result).Files
		if module := action.Package.Module; len(changed) > 0 {
			if !c.Diff && (module == nil || !module.Main) {
				return fmt.Errorf("%s is not in the main module, so nothing was changed; -diff shows the fix", action.Package.PkgPath)
			}
			if module != nil && !slices.ContainsFunc(modules, func(m *packages.Module) bool { return m.Path == module.Path }) {
				modules = append(modules, module)
			}
		}
		files = append(files, changed...)
	}
	if err := c.write(files); err != nil {
		return err
	}

	moved, left := 0, 0
	for _, action := range actions {
		for _, w := range action.Result.(*Result).Waits {
			for _, assumption := range w.Assumed {
				fmt.Fprintf(c.Stderr, "%s: moved: assumes that %s\n", c.relative(w.Position), assumption)
			}
			if w.Reason == "" {
				moved++
			} else {
				left++
				fmt.Fprintf(c.Stderr, "%s: left: %s\n", c.relative(w.Position), w.Reason)
			}
		}
	}
	for _, module := range modules {
		if !requiresLibrary(module) {
			fmt.Fprintf(c.Stderr, "%s does not require %s yet, and will not build until it does; run: go get %s\n", module.Path, libraryModule, libraryPath)
		}
	}
	verbs := "moved %d %s, left %d\n"
	if c.Diff {
		verbs = "would have moved %d %s, left %d\n"
	}
	noun := "waits"
	if moved == 1 {
		noun = "wait"
	}
	fmt.Fprintf(c.Stderr, verbs, moved, noun, left)
	return nil
}

func (c *Command) write(files []File) error {
	if c.Diff {
		for _, file := range files {
			name := c.relative(token.Position{Filename: file.Name}).Filename
			if _, err := c.Stdout.Write(diff.Diff(name, file.Old, name, file.New)); err != nil {
				return err
			}
		}
		return nil
	}
	// Half a fix does not compile, so find a file that cannot be written before changing any.
	for _, file := range files {
		f, err := os.OpenFile(file.Name, os.O_WRONLY, 0)
		if err == nil {
			err = f.Close()
		}
		if err != nil {
			return fmt.Errorf("nothing was changed: %w", err)
		}
	}
	for _, file := range files {
		if err := os.WriteFile(file.Name, file.New, 0o644); err != nil {
			return err
		}
	}
	return nil
}

func (c *Command) relative(p token.Position) token.Position {
	if dir, err := filepath.Abs(c.Dir); err == nil {
		if name, err := filepath.Rel(dir, p.Filename); err == nil && filepath.IsLocal(name) {
			p.Filename = name
		}
	}
	return p
}

// requiresLibrary reports whether the module can import autosynch, by its go.mod or its workspace.
func requiresLibrary(module *packages.Module) bool {
	list := exec.Command("go", "list", "-m", "-mod=readonly", libraryModule)
	list.Dir = module.Dir
	list.Env = append(os.Environ(), "GOPROXY=off")
	content, _ := os.ReadFile(module.GoMod) // Without it, go list still answers.
	file, err := modfile.ParseLax(module.GoMod, content, nil)
	return err == nil && slices.ContainsFunc(file.Require, func(r *modfile.Require) bool { return r.Mod.Path == libraryModule }) || list.Run() == nil
}
