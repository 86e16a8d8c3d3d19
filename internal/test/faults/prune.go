package main

import (
	"bytes"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const module = "github.com/autosynch/monitors"

// prune returns the files of the external test package in dir, by path, without
// the declarations that a run with the given -run pattern cannot reach.
//
// A fault makes the compiler rebuild the test package, with every generic type that
// any of its tests uses. That takes far longer than the test that catches the
// fault. If prune drops too much, the suite fails to build or misses the fault:
// it cannot make a fault look caught.
func prune(dir, pattern string) (map[string][]byte, error) {
	paths, err := filepath.Glob(filepath.Join(dir, "*_test.go"))
	if err != nil {
		return nil, err
	}
	fset := token.NewFileSet()
	files := make(map[string]*ast.File)
	var decls []ast.Decl
	for _, name := range paths {
		file, err := parser.ParseFile(fset, name, nil, parser.ParseComments)
		if err != nil {
			return nil, err
		}
		if strings.HasSuffix(file.Name.Name, "_test") {
			files[name] = file
			decls = append(decls, file.Decls...)
		}
	}
	needed := reachable(decls, newSelection(pattern))
	sources := make(map[string][]byte)
	for name, file := range files {
		comments := ast.NewCommentMap(fset, file, file.Comments)
		file.Decls = slices.DeleteFunc(file.Decls, func(d ast.Decl) bool { return !needed[d] })
		dropUnusedImports(file)
		file.Comments = comments.Filter(file).Comments()
		var source bytes.Buffer
		if err := format.Node(&source, fset, file); err != nil {
			return nil, err
		}
		sources[name] = source.Bytes()
	}
	return sources, nil
}

// A selection is what a -run pattern picks: test functions by its first element,
// and the explorer's subjects by its second, up to the dot.
type selection struct{ tests, subjects *regexp.Regexp }

func newSelection(pattern string) selection {
	orAll := func(part string) *regexp.Regexp {
		if re, err := regexp.Compile(part); err == nil {
			return re
		}
		return regexp.MustCompile("") // The cut fell inside parentheses.
	}
	tests, subtests, _ := strings.Cut(pattern, "/")
	subjects, _, _ := strings.Cut(subtests, ".")
	return selection{orAll(tests), orAll(subjects)}
}

var testFunction = regexp.MustCompile(`^(Test|Fuzz|Example)`)

// runs reports whether d, which declares name, takes effect with nothing referring to it.
func (s selection) runs(d ast.Decl, name string) bool {
	if subject, ok := subjectOf(d); ok {
		return s.subjects.MatchString(subject)
	}
	return name == "_" || name == "init" || name == "TestMain" ||
		testFunction.MatchString(name) && s.tests.MatchString(name)
}

// subjectOf returns the first argument in a declaration like
//
//	var _ = register("Pool", ...)
func subjectOf(d ast.Decl) (subject string, ok bool) {
	if !slices.Equal(declares(d), []string{"_"}) {
		return "", false
	}
	for node := range ast.Preorder(d) {
		if call, ok := node.(*ast.CallExpr); ok && len(call.Args) > 0 {
			literal, ok := call.Args[0].(*ast.BasicLit)
			if !ok {
				break
			}
			subject, err := strconv.Unquote(literal.Value)
			return subject, err == nil
		}
	}
	return "", false
}

// reachable returns the declarations that run, and those that they refer to.
func reachable(decls []ast.Decl, s selection) map[ast.Decl]bool {
	byName := make(map[string][]ast.Decl)
	var pending []ast.Decl
	for _, d := range decls {
		for _, name := range declares(d) {
			if name != "_" {
				byName[name] = append(byName[name], d)
			}
			if s.runs(d, name) {
				pending = append(pending, d)
			}
		}
	}
	needed := make(map[ast.Decl]bool)
	for ; len(pending) > 0; pending = pending[1:] {
		if d := pending[0]; !needed[d] {
			needed[d] = true
			for _, id := range references(d) {
				pending = append(pending, byName[id.Name]...)
			}
		}
	}
	return needed
}

// declares returns the names that d introduces. A method goes by the name of its
// receiver's type, so that the two are kept together. An import is like a blank variable.
func declares(d ast.Decl) (names []string) {
	switch d := d.(type) {
	case *ast.FuncDecl:
		if d.Recv != nil {
			return []string{references(d.Recv.List[0].Type)[0].Name}
		}
		return []string{d.Name.Name}
	case *ast.GenDecl:
		for _, spec := range d.Specs {
			switch spec := spec.(type) {
			case *ast.ImportSpec:
				names = append(names, "_")
			case *ast.TypeSpec:
				names = append(names, spec.Name.Name)
			case *ast.ValueSpec:
				for _, id := range spec.Names {
					names = append(names, id.Name)
				}
			}
		}
	}
	return names
}

// references returns the identifiers in root, but for those after a dot. One that
// only shadows a declaration keeps it too, which costs time and does no harm.
func references(root ast.Node) (ids []*ast.Ident) {
	ast.Inspect(root, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			ids = append(ids, references(node.X)...)
			return false
		case *ast.Ident:
			ids = append(ids, node)
		}
		return true
	})
	return ids
}

var majorVersion = regexp.MustCompile(`/v\d+$`)

// dropUnusedImports removes the unused imports of our packages, which the fault
// might have to be compiled into. Others become blank, since they may define flags.
func dropUnusedImports(file *ast.File) {
	used := map[string]bool{"_": true, ".": true}
	for node := range ast.Preorder(file) {
		if selector, ok := node.(*ast.SelectorExpr); ok {
			// The parser gives an Obj to what the file declares, which is no package.
			if id, ok := selector.X.(*ast.Ident); ok && id.Obj == nil {
				used[id.Name] = true
			}
		}
	}
	for _, d := range file.Decls {
		imports, ok := d.(*ast.GenDecl)
		if !ok || imports.Tok != token.IMPORT {
			continue
		}
		imports.Lparen = imports.Pos() // Only a list in parentheses may be empty.
		imports.Specs = slices.DeleteFunc(imports.Specs, func(s ast.Spec) bool {
			spec := s.(*ast.ImportSpec)
			imported := strings.Trim(spec.Path.Value, `"`)
			name := path.Base(majorVersion.ReplaceAllString(imported, ""))
			if spec.Name != nil {
				name = spec.Name.Name
			}
			if used[name] {
				return false
			}
			spec.Name = ast.NewIdent("_")
			return strings.HasPrefix(imported, module)
		})
	}
}
