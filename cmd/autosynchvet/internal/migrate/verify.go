package migrate

import (
	"errors"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// rewriteVerified returns the files with the waits moved. If the package would then
// not compile, it leaves the waits of each mutex that is to blame.
func (m *migration) rewriteVerified() []File {
	moving := slices.DeleteFunc(slices.Clone(m.mutexes), func(mu *mutex) bool { return !slices.ContainsFunc(mu.conds, (*cond).hasMoving) })
	if len(moving) == 0 {
		return nil
	}
	files, err := m.try(moving)
	if err == nil {
		return files
	}
	var good []*mutex
	for _, mu := range moving {
		more, err := m.try(append(slices.Clone(good), mu))
		if err == nil {
			good, files = append(good, mu), more
			continue
		}
		for _, c := range mu.conds {
			for _, w := range c.waits {
				w.doubtf("%v", err)
			}
		}
	}
	return files
}

func (m *migration) try(mutexes []*mutex) ([]File, error) {
	r := m.newRewrite()
	r.move(mutexes)
	if r.problem != "" {
		return nil, errors.New(r.problem)
	}
	files, err := r.changedFiles()
	if err != nil {
		return nil, err
	}
	if err := m.typeCheck(files); err != nil {
		var detail types.Error
		if errors.As(err, &detail) {
			err = fmt.Errorf("%s: %s", filepath.Base(detail.Fset.Position(detail.Pos).Filename), detail.Msg)
		}
		return nil, fmt.Errorf("the fix would not compile: %w", err)
	}
	return files, nil
}

func (m *migration) typeCheck(changed []File) error {
	fset := token.NewFileSet()
	var files []*ast.File
	for _, old := range m.files {
		f := m.fset.File(old.FileStart)
		content := m.contents[f]
		if i := slices.IndexFunc(changed, func(c File) bool { return c.Name == f.Name() }); i >= 0 {
			content = changed[i].New
		}
		file, err := parser.ParseFile(fset, f.Name(), content, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		files = append(files, file)
	}
	config := types.Config{Importer: reimporter{m, fset}}
	_, err := config.Check(m.pkg.Path(), fset, files, nil)
	return err
}

// A reimporter gives a package what it has imported before, and autosynch.
type reimporter struct {
	*migration
	newFiles *token.FileSet
}

// libraryStub stands for autosynch, which the module need not require yet. It has the methods
// that the fix never calls, too, since those of an embedded mutex can hide others or clash with them.
const libraryStub = `package autosynch

import "sync"

type Snapshot struct{ _ int }

type Mutex struct{ _ int }

func (*Mutex) Lock()
func (*Mutex) TryLock() bool
func (*Mutex) Unlock()
func (*Mutex) Await(func() bool)
func (*Mutex) AwaitContext(any, func() bool) error
func (*Mutex) Recheck()
func (*Mutex) Snapshot() Snapshot
func (*Mutex) AllowHandOff()

type RWMutex struct{ _ int }

func (*RWMutex) Lock()
func (*RWMutex) TryLock() bool
func (*RWMutex) Unlock()
func (*RWMutex) Await(func() bool)
func (*RWMutex) RLock()
func (*RWMutex) TryRLock() bool
func (*RWMutex) RUnlock()
func (*RWMutex) RLocker() sync.Locker
func (*RWMutex) RAwait(func() bool)
func (*RWMutex) AwaitContext(any, func() bool) error
func (*RWMutex) RAwaitContext(any, func() bool) error
func (*RWMutex) Recheck()
func (*RWMutex) Snapshot() Snapshot
func (*RWMutex) AllowHandOff()
`

func (im reimporter) Import(path string) (*types.Package, error) {
	for _, file := range im.files {
		for _, spec := range file.Imports {
			if name := im.info.PkgNameOf(spec); name != nil && importPath(spec) == path {
				return name.Imported(), nil
			}
		}
	}
	if path != libraryPath {
		return nil, fmt.Errorf("the package does not import %s", path)
	}
	if im.stub == nil {
		file, err := parser.ParseFile(im.newFiles, "autosynch.go", libraryStub, 0)
		if err != nil {
			return nil, err
		}
		config := types.Config{Importer: im, IgnoreFuncBodies: true}
		if im.stub, err = config.Check(path, im.newFiles, []*ast.File{file}, nil); err != nil {
			return nil, err
		}
	}
	return im.stub, nil
}

func importPath(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value) // The parser has checked it.
	return path
}

// tidy brings the imports of a rewritten file up to date, and formats it.
func (r *rewrite) tidy(old *ast.File, text string) ([]byte, error) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, r.fset.File(old.FileStart).Name(), text, parser.ParseComments)
	if err != nil {
		return nil, err
	}
	isUsed := func(name string) bool {
		// There are no types for the new text yet, and the parser resolves enough for this.
		return slices.ContainsFunc(file.Unresolved, func(id *ast.Ident) bool { return id.Name == name })
	}
	offset := fset.File(file.FileStart).Offset

	unused := make(map[ast.Spec]bool)
	var others []*ast.ImportSpec // those that stay, from outside the standard library
	isMissing := isUsed("autosynch")
	for i, spec := range file.Imports {
		name := r.info.PkgNameOf(old.Imports[i])
		unused[spec] = name != nil && len(r.uses[name]) > 0 && !isUsed(name.Name())
		isMissing = isMissing && importPath(spec) != libraryPath
		if first, _, _ := strings.Cut(importPath(spec), "/"); strings.Contains(first, ".") && !unused[spec] {
			others = append(others, spec)
		}
	}

	for _, decl := range slices.Backward(file.Decls) {
		decl, ok := decl.(*ast.GenDecl)
		if !ok || decl.Tok != token.IMPORT {
			continue
		}
		var lines []string // of the specs that stay
		body, from := "", offset(decl.TokPos)+len("import")
		if decl.Lparen.IsValid() {
			from = offset(decl.Lparen) + 1
		}
		for _, spec := range decl.Specs {
			spec := spec.(*ast.ImportSpec)
			end := offset(spec.End())
			if spec.Comment != nil && decl.Lparen.IsValid() {
				end = offset(spec.Comment.End())
			}
			if unused[spec] {
				body += text[from:offset(spec.Pos())] + gap
			} else {
				body += text[from:end]
				lines = append(lines, text[offset(spec.Pos()):end])
			}
			if from = end; isMissing && len(others) > 0 && spec == others[0] {
				body += "\n" + strconv.Quote(libraryPath)
				lines, isMissing = append(lines, strconv.Quote(libraryPath)), false
			}
		}
		if decl.Lparen.IsValid() {
			body += text[from:offset(decl.Rparen)]
		}
		if isMissing && len(others) == 0 {
			body = strings.TrimRight(body, " \t\n") + "\n\n" + strconv.Quote(libraryPath)
			lines, isMissing = append(lines, strconv.Quote(libraryPath)), false
		}
		replacement := closeGaps("import (\n" + strings.TrimSpace(body) + "\n)")
		if len(lines) == 0 {
			replacement = ""
		} else if isBare := strings.Trim(body, gap+" \t\r\n") == lines[0]; len(lines) == 1 && isBare && (!decl.Lparen.IsValid() || strings.Contains(body, gap)) {
			replacement = "import " + lines[0]
		}
		text = text[:offset(decl.Pos())] + replacement + text[offset(decl.End()):]
	}
	if isMissing { // The file had no imports.
		end := offset(file.Name.End()) + strings.Index(text[offset(file.Name.End()):], "\n")
		text = text[:end] + "\n\nimport " + strconv.Quote(libraryPath) + text[end:]
	}
	return format.Source([]byte(text))
}
