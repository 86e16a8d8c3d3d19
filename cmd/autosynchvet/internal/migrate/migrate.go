// Package migrate moves code from sync.Cond to autosynch.Mutex.
//
// One judgement serves the advice and the fix. A wait moves only if all of this is shown:
//
//   - Every use of its Cond and its mutex is in the package (cond.go, mutex.go,
//     outside.go), and the mutex has a name at the Wait (route.go).
//   - From one Wait to the next, its loop does nothing but test (loop.go), and the
//     tests only read memory (effect.go).
//   - Whatever can make a test true (need.go, change.go) is done under the lock, and
//     is signalled at once (wake.go, frame.go, due.go, vain.go).
//   - The rewritten package (rewrite.go) still type-checks (verify.go).
//
// Any other wait gets a doubt, which is the first reason that was found, and stays
// on its Cond. That works on an autosynch.Mutex, and keeps all its signals.
package migrate

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/autosynch/monitors/cmd/autosynchvet/internal/ignore"
)

// A Result is the judgement on one package.
type Result struct {
	Waits []Wait
	Files []File // those that the fix changes
}

// A Wait is one use of sync.Cond.Wait.
type Wait struct {
	Position token.Position
	Reason   string   // why it is left, or "" if the fix moves it
	Assumed  []string // what the fix takes on trust
}

// A File is a source file before and after the fix.
type File struct {
	Name     string
	Old, New []byte
}

// A migration judges and rewrites one package.
type migration struct {
	*source
	contents map[*token.File][]byte // of the files that may be edited
	ignored  ignoredFiles
	silenced ignore.Spans

	waits   []*wait
	conds   []*cond
	mutexes []*mutex

	exported         map[types.Object]bool
	exportedTypes    map[*types.Named]bool
	newNames         map[*cond]string
	wholeAssignments []*ast.AssignStmt
	stub             *types.Package
}

// A wait is one use of sync.Cond.Wait, and what has been found out about it.
type wait struct {
	*migration
	sel  *ast.SelectorExpr
	path path
	cond *cond // nil if the package does not declare it

	round     *round // nil if the loop does more than test
	condition []string
	goal      *goal
	presence  []fact
	changers  []*function // those that change what the condition reads

	doubt   string
	assumed []string
}

func (w *wait) moves() bool { return w.doubt == "" }

func (w *wait) doubtf(format string, args ...any) { keepFirst(&w.doubt, format, args...) }

// Run reports each Wait of a sync.Cond in the package. The first that can move
// carries the fix for all, since they share their mutexes and imports.
func Run(pass *analysis.Pass) (*Result, error) {
	if !hasWait(pass.TypesInfo) {
		return new(Result), nil
	}
	m, err := newMigration(pass)
	if err != nil {
		return nil, err
	}
	m.judge()
	result := &Result{Files: m.rewriteVerified()}

	fixes := m.suggest(result.Files)
	for _, w := range m.waits {
		d := analysis.Diagnostic{Pos: w.sel.Pos(), End: w.sel.End(), Message: w.advice()}
		if !w.moves() {
			w.assumed = nil
		} else {
			d.SuggestedFixes, fixes = fixes, nil
		}
		if !m.silenced.Cover(d.Pos) {
			pass.Report(d)
		}
		result.Waits = append(result.Waits, Wait{m.fset.Position(d.Pos), w.doubt, w.assumed})
	}
	return result, nil
}

func hasWait(info *types.Info) bool {
	for id, obj := range info.Uses {
		if id.Name == "Wait" && nameOf(obj) == "sync.Cond.Wait" {
			return true
		}
	}
	return false
}

func newMigration(pass *analysis.Pass) (*migration, error) {
	imports := &imported{dir: filepath.Dir(pass.Fset.Position(pass.Files[0].Package).Filename), sources: make(map[string]*source)}
	m := &migration{
		source:        newSource(pass.Fset, pass.Pkg, pass.TypesInfo, pass.Files, imports),
		contents:      make(map[*token.File][]byte),
		exported:      make(map[types.Object]bool),
		exportedTypes: make(map[*types.Named]bool),
		newNames:      make(map[*cond]string),
	}
	for _, file := range pass.Files {
		f := pass.Fset.File(file.FileStart)
		content, err := os.ReadFile(f.Name()) // pass.ReadFile refuses what cgo has generated.
		if err != nil {
			return nil, err
		}
		if len(content) != f.Size() {
			return nil, fmt.Errorf("%s changed while it was being read", f.Name())
		}
		m.contents[f] = content
	}
	m.ignored = m.parseIgnored(pass.IgnoredFiles, os.ReadFile)
	var err error
	m.silenced, err = ignore.Read(pass)
	return m, err
}

// text returns the source of n.
func (m *migration) text(n ast.Node) string {
	if n == nil {
		return ""
	}
	return m.between(n.Pos(), n.End())
}

func (m *migration) between(start, end token.Pos) string {
	f := m.fset.File(start)
	return string(m.contents[f][f.Offset(start):f.Offset(end)])
}

func (m *migration) judge() {
	m.linkFunctions()
	m.findExported()
	m.findConds()
	m.findMutexes()
	for _, c := range m.conds {
		m.checkNil(c)
	}
	for _, w := range m.waits {
		w.judge()
	}
	for _, c := range m.conds {
		m.checkSignals(c)
		for _, w := range c.waits {
			if c.doubt != "" {
				w.doubtf("%s", c.doubt)
			}
		}
	}
}

func (w *wait) judge() {
	defer func() {
		if cause := recover(); cause != nil { // The other waits can still be judged.
			w.doubtf("autosynchvet has a bug, and failed on this wait: %v", cause)
		}
	}()
	if w.silenced.Cover(w.sel.Pos()) {
		w.doubtf("it is marked //autosynchvet:ignore")
	}
	if w.readRound(); w.moves() {
		w.writeCondition()
	}
	switch c := w.cond; {
	case c == nil:
		w.doubtf("the Cond is not a variable or field of this package, so its other uses cannot be seen")
	case c.escape != "":
		w.doubtf("%s", c.escape)
	case c.mutex.doubt != "":
		w.doubtf("%s", c.mutex.doubt)
	case c.doubt != "":
		w.doubtf("%s", c.doubt)
	case w.mutexAt(c, w.path, w.sel.Pos()) == "" || !w.isPure(w.sel.X):
		w.doubtf("the Cond's mutex has no name here")
	case w.moves() && slices.ContainsFunc(w.variablesIn(w.sel.X), func(v *types.Var) bool { return slices.Contains(w.round.assigned, v) }):
		w.doubtf("the loop may wait on another Cond in each round")
	}
	for _, next := range []func(){w.readGoal, w.findPresence, w.trace} {
		if w.moves() {
			next()
		}
	}
}

// checkSignals doubts a Cond whose signals mean more than that a condition may have come true.
func (m *migration) checkSignals(c *cond) {
	var changers []*function
	for _, w := range c.waits {
		changers = append(changers, w.changers...)
	}
	changing := withCallers(changers)
	for _, signal := range c.signals {
		for _, w := range m.waits {
			// Removing this one would let the next run move that wait.
			loop := around[*ast.ForStmt](m.source, w.sel)
			if w.round == nil && w.cond != c && loop != nil && slices.Contains(loop.Body.List, around[ast.Stmt](m.source, signal)) {
				keepFirst(&c.doubt, "%s signals at each round of another wait", m.where(signal))
			}
			if w.cond == c && w.round == nil && signal.Sel.Name == "Signal" {
				keepFirst(&c.doubt, "the wait at %s stays, and would get the Signals that this one now takes", m.where(w.sel))
			}
		}
		if m.isForChange(m.functionAround(signal), changing, 0) {
			continue
		}
		// If the Cond stays, the signal may be for a wait that does. And some code signals every change, awaited or not.
		isUnexplained := c.goes() && !m.assignsAny(m.functionAround(signal))
		for _, w := range c.waits {
			if w.moves() && (isUnexplained || len(w.goal.open) > 0) {
				w.doubtf("%s signals, but changes nothing that the condition reads; if that changes elsewhere, an Await needs a Recheck there", m.where(signal))
			}
		}
	}
	for _, w := range c.waits {
		if w.moves() {
			for _, name := range w.goal.open {
				addOnce(&w.assumed, name+" changes only where this package shows it")
			}
		}
	}
}

// isForChange reports whether f changes what a condition reads, or runs only for functions that do.
func (m *migration) isForChange(f *function, changing map[*function]bool, depth int) bool {
	if f == nil || changing[f] || depth > maxDepth {
		return changing[f]
	}
	return !f.isEntry && !slices.ContainsFunc(f.callers, func(caller *function) bool { return !m.isForChange(caller, changing, depth+1) })
}

// assignsAny reports whether f sets anything but its own variables.
func (m *migration) assignsAny(f *function) bool {
	for n := range ast.Preorder(f.body) {
		if targets, _ := assignment(n); slices.ContainsFunc(targets, func(e ast.Expr) bool { return !m.isOwn(e, f.node) }) {
			return true
		}
	}
	return false
}

// advice is the finding for the wait. Only one that moves is given code to paste.
func (w *wait) advice() string {
	if !w.moves() {
		text := "needs thought: " + w.doubt
		if len(w.condition) == 1 {
			text += "\n\t- once that is dealt with, the condition to await is " + strings.TrimPrefix(w.condition[0], "return ")
		}
		return text
	}
	replaced, code := w.newRewrite().replacement(w)
	if formatted, err := format.Source([]byte(code)); err == nil {
		code = strings.TrimSpace(string(formatted))
	}
	text := "by rote: replace the Wait with\n" + code
	if replaced == w.round.loop {
		text = "by rote: replace the loop with\n" + code
	}
	if w.cond.route.holder != nil {
		text += "\n- only the Cond refers to its mutex, so declare " + w.nameBeside(w.cond.route.holder) + " in its place"
	}
	for _, assumption := range w.assumed {
		text += "\n- assumes that " + assumption
	}
	return strings.ReplaceAll(text, "\n", "\n\t")
}

func (m *migration) suggest(files []File) []analysis.SuggestedFix {
	if len(files) == 0 {
		return nil
	}
	fix := analysis.SuggestedFix{Message: "Move the package's waits to autosynch"}
	for _, file := range m.files {
		if i := slices.IndexFunc(files, func(f File) bool { return f.Name == m.fset.File(file.FileStart).Name() }); i >= 0 {
			fix.TextEdits = append(fix.TextEdits, analysis.TextEdit{Pos: file.FileStart, End: file.FileEnd, NewText: files[i].New})
		}
	}
	return []analysis.SuggestedFix{fix}
}
