package migrate

// This file finds what code that is not at hand could use: other packages, files
// of other builds, and calls through an interface.

import (
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
)

// isExported reports whether another package can name the variable or field.
func (m *migration) isExported(v *types.Var) bool {
	return v.Exported() && (m.exported[v] || v.Pkg() != m.pkg)
}

func (m *migration) findExported() {
	if name := m.pkg.Name(); name != "main" && !strings.HasSuffix(name, "_test") {
		for _, name := range m.pkg.Scope().Names() {
			m.export(m.pkg.Scope().Lookup(name))
		}
	}
}

func (m *migration) export(obj types.Object) {
	v, _ := obj.(*types.Var)
	if obj.Exported() || v != nil && v.Embedded() {
		m.exported[origin(obj)] = true
		m.exportType(obj.Type())
	}
}

func (m *migration) exportType(t types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		for arg := range t.TypeArgs().Types() {
			m.exportType(arg)
		}
		if m.exportedTypes[t.Origin()] || t.Obj().Pkg() != m.pkg {
			return
		}
		m.exportedTypes[t.Origin()] = true
		for method := range t.Origin().Methods() {
			m.export(method)
		}
		m.exportType(t.Origin().Underlying())
	case *types.Struct:
		for field := range t.Fields() {
			m.export(field)
		}
	case *types.Interface:
		for method := range t.Methods() {
			m.export(method)
		}
	case *types.Signature:
		for _, v := range slices.AppendSeq(slices.Collect(t.Params().Variables()), t.Results().Variables()) {
			m.exportType(v.Type())
		}
	case *types.Map:
		m.exportType(t.Key())
		m.exportType(t.Elem())
	case interface{ Elem() types.Type }:
		m.exportType(t.Elem())
	}
}

// asInterface finds an expression whose type is an interface through which one
// of the embedded field's methods could be called. A Cond's own L does not count.
func (m *migration) asInterface(field *types.Var, methods ...string) ast.Node {
	owners := m.typesWith(field)
	reaches := func(t types.Type) bool {
		wanted, ok := underlying(t).(*types.Interface)
		if !ok || !slices.ContainsFunc(methods, func(name string) bool { return m.hasMember(t, name, nil) }) {
			return false
		}
		return slices.ContainsFunc(owners, func(owner types.Type) bool {
			through := false
			for method := range wanted.Methods() {
				found, index, _ := types.LookupFieldOrMethod(owner, true, m.pkg, method.Name())
				if found == nil || !is[*types.Func](found) || found.Type().(*types.Signature).Results().Len() != method.Signature().Results().Len() {
					return false
				}
				through = through || slices.Contains(fieldsAlong(owner, index[:len(index)-1]), field)
			}
			return through
		})
	}
	for n := range m.nodes() {
		e, ok := n.(ast.Expr)
		if !ok {
			continue
		}
		isAsserted := is[*ast.TypeAssertExpr](m.parent[e]) || is[*ast.CaseClause](m.parent[e])
		if m.info.Types[e].IsType() && isAsserted && reaches(m.info.TypeOf(e)) {
			return e
		}
		if isAmong(m.info.TypeOf(e), owners) {
			if _, to := m.destination(e); reaches(to) && !m.isLocker(e) {
				return e
			}
		}
	}
	return nil
}

// isAmong reports whether t is one of the struct types, or an instance of one, or a pointer to that.
func isAmong(t types.Type, structs []types.Type) bool {
	return structOf(t) != nil && slices.ContainsFunc(structs, func(other types.Type) bool {
		return structOf(t) == structOf(other) || typeName(t) != "" && typeName(t) == typeName(other)
	})
}

// ignoredFiles are the package's files that this build leaves out. They have no
// types, so names have to do.
type ignoredFiles struct {
	*source
	files map[string]*ast.File
}

func (s *source) parseIgnored(names []string, read func(string) ([]byte, error)) ignoredFiles {
	ignored := ignoredFiles{s, make(map[string]*ast.File)}
	for _, name := range names {
		content, err := read(name)
		if err != nil || !strings.HasSuffix(name, ".go") {
			continue
		}
		// What parses of a broken file is still worth searching.
		file, _ := parser.ParseFile(token.NewFileSet(), name, content, parser.ParseComments|parser.SkipObjectResolution)
		if file != nil && file.Name.Name == s.pkg.Name() {
			ignored.files[filepath.Base(name)] = file
		}
	}
	return ignored
}

// mentioning returns a file that could be built with v and has its name, unless
// harmless accepts that use, given the nodes around it.
func (ig ignoredFiles) mentioning(v *types.Var, harmless func(stack []ast.Node) bool) (first string) {
	if ig.names[v] == nil || !v.IsField() && !isGlobal(v) {
		return ""
	}
	names := []string{v.Name()}
	if v.Embedded() && isCond(v.Type()) {
		names = append(names, "L", "Wait", "Signal", "Broadcast")
	}
	for name, file := range ig.files {
		if !buildTogether(file, around[*ast.File](ig.source, ig.names[v])) || first != "" && first < name {
			continue
		}
		isMentioned := false
		ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
			id, ok := n.(*ast.Ident)
			if !ok || !slices.Contains(names, id.Name) {
				return true
			}
			parent := stack[len(stack)-1]
			if sel, ok := parent.(*ast.SelectorExpr); ok && sel.Sel == id {
				if x, ok := sel.X.(*ast.Ident); ok && x.Name == "sync" {
					return true
				}
			} else if pair, ok := parent.(*ast.KeyValueExpr); v.IsField() && (!ok || pair.Key != id) {
				return true
			} else {
				stack = append(stack, id)
			}
			isMentioned = isMentioned || harmless == nil || !harmless(stack)
			return true
		})
		if isMentioned && (!v.IsField() || ig.canReach(file, v)) {
			first = name
		}
	}
	return first
}

// canReach reports whether the file names anything that is, holds or returns a struct with the field.
func (ig ignoredFiles) canReach(file *ast.File, field *types.Var) bool {
	owners := ig.typesWith(field)
	var leads func(t types.Type, depth int) bool
	leads = func(t types.Type, depth int) bool {
		if signature, ok := underlying(t).(*types.Signature); ok && depth < maxDepth {
			return slices.ContainsFunc(slices.Collect(signature.Results().Variables()), func(v *types.Var) bool { return leads(v.Type(), depth+1) })
		}
		return t != nil && depth < maxDepth && (isAmong(t, owners) || leads(elementOf(t), depth+1))
	}
	globals, members := make(map[string]bool), make(map[string]bool)
	for obj := range ig.names {
		switch {
		case !leads(obj.Type(), 0):
		case obj.Parent() == nil:
			members[obj.Name()] = true
		case obj.Parent() == ig.pkg.Scope():
			globals[obj.Name()] = true
		}
	}
	for n := range ast.Preorder(file) {
		switch n := n.(type) {
		case *ast.Ident:
			if globals[n.Name] {
				return true
			}
		case *ast.SelectorExpr: // A local variable may have a field's name, as p has.
			if members[n.Sel.Name] {
				return true
			}
		}
	}
	return false
}

// isLockCall reports whether the last node is the x of x.Lock, or the like.
func isLockCall(stack []ast.Node) bool {
	sel, ok := stack[len(stack)-2].(*ast.SelectorExpr)
	return ok && strings.HasSuffix(strings.ToLower(sel.Sel.Name), "lock")
}

// isOnlyRead reports whether the last node is an operand that cannot be changed there.
func isOnlyRead(stack []ast.Node) bool {
	switch parent := stack[len(stack)-2].(type) {
	case *ast.BinaryExpr, *ast.IfStmt, *ast.KeyValueExpr, *ast.ReturnStmt:
		return true
	case *ast.UnaryExpr:
		return parent.Op != token.AND
	case *ast.CallExpr:
		return types.ExprString(parent.Fun) == "len"
	}
	return false
}

func (ig ignoredFiles) declares(name string) bool {
	for _, file := range ig.files {
		if ig.hasIdentifier(file, name) {
			return true
		}
	}
	return false
}

// buildTogether reports whether some set of tags satisfies the go:build lines of both files.
func buildTogether(a, b *ast.File) bool {
	both := &constraint.AndExpr{X: constraintOf(a), Y: constraintOf(b)}
	var tags []string
	both.Eval(func(tag string) bool { addOnce(&tags, tag); return false }) // Eval visits every tag.
	if len(tags) > 12 {
		return true
	}
	for set := range 1 << len(tags) {
		if both.Eval(func(tag string) bool { return tag != "ignore" && set&(1<<slices.Index(tags, tag)) != 0 }) {
			return true
		}
	}
	return false
}

func constraintOf(file *ast.File) constraint.Expr {
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if expr, err := constraint.Parse(comment.Text); err == nil && comment.Pos() < file.Package {
				return expr
			}
		}
	}
	return &constraint.NotExpr{X: &constraint.TagExpr{Tag: "ignore"}}
}
