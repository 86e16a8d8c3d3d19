package migrate

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

const (
	libraryModule = "github.com/autosynch/monitors"
	libraryPath   = libraryModule + "/autosynch"
)

// A source is a type-checked package, indexed for the questions that the migration asks.
type source struct {
	fset  *token.FileSet
	pkg   *types.Package
	info  *types.Info
	files []*ast.File

	parent   map[ast.Node]ast.Node
	names    map[types.Object]*ast.Ident        // where each object is declared
	uses     map[types.Object][]ast.Expr        // identifiers, or the selectors that end in them
	promoted map[*types.Var][]*ast.SelectorExpr // by embedded field, the selectors that pass through it unsaid
	stores   map[*types.Var][]ast.Expr          // what is assigned or passed; nil for a value with no expression

	structs   []types.Type // named or not, in the order of the source
	functions []*function
	function  map[ast.Node]*function // by declaration or literal
	leaked    map[leakQuery]bool

	imports    *imported
	isImported bool // it is not the package that is being moved
}

func newSource(fset *token.FileSet, pkg *types.Package, info *types.Info, files []*ast.File, imports *imported) *source {
	s := &source{
		fset: fset, pkg: pkg, info: info, files: files, imports: imports,
		parent:   make(map[ast.Node]ast.Node),
		names:    make(map[types.Object]*ast.Ident),
		uses:     make(map[types.Object][]ast.Expr),
		promoted: make(map[*types.Var][]*ast.SelectorExpr),
		stores:   make(map[*types.Var][]ast.Expr),
		function: make(map[ast.Node]*function),
		leaked:   make(map[leakQuery]bool),
	}
	for _, file := range files {
		ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
			if len(stack) > 0 {
				s.parent[n] = stack[len(stack)-1]
			}
			s.indexName(n)
			s.indexFunction(n)
			return true
		})
	}
	for n := range s.nodes() {
		s.indexStore(n)
	}
	return s
}

func (s *source) nodes() iter.Seq[ast.Node] {
	return func(yield func(ast.Node) bool) {
		for _, file := range s.files {
			for n := range ast.Preorder(file) {
				if !yield(n) {
					return
				}
			}
		}
	}
}

func (s *source) indexName(n ast.Node) {
	switch n := n.(type) {
	case *ast.Ident:
		if obj := s.info.Defs[n]; obj != nil {
			s.names[obj] = n
		}
		if obj := origin(s.info.Uses[n]); obj != nil {
			var use ast.Expr = n
			if sel, ok := s.parent[n].(*ast.SelectorExpr); ok && sel.Sel == n {
				use = sel
			}
			s.uses[obj] = append(s.uses[obj], use)
		}
	case *ast.TypeSpec:
		if structOf(s.info.TypeOf(n.Name)) != nil {
			s.structs = append(s.structs, s.info.TypeOf(n.Name))
		}
	case *ast.StructType:
		s.structs = append(s.structs, s.info.TypeOf(n))
	case *ast.SelectorExpr:
		for _, field := range embeddedIn(s.info.Selections[n]) {
			s.promoted[field] = append(s.promoted[field], n)
		}
	}
}

func (s *source) indexStore(n ast.Node) {
	if e, ok := n.(ast.Expr); ok {
		if v, _ := s.destination(e); v != nil {
			s.stores[v] = append(s.stores[v], e)
		}
	}
	if targets, values := assignment(n); len(targets) != len(values) && (len(values) > 0 || !is[*ast.ValueSpec](n)) {
		for _, target := range targets {
			if v := s.named(target); v != nil {
				s.stores[v] = append(s.stores[v], nil)
			}
		}
	}
}

// assignment returns what n assigns to, and the values if they are simply copied.
func assignment(n ast.Node) (targets, values []ast.Expr) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		if n.Tok != token.ASSIGN && n.Tok != token.DEFINE {
			return n.Lhs, nil
		}
		return n.Lhs, n.Rhs
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}, nil
	case *ast.ValueSpec:
		for _, name := range n.Names {
			targets = append(targets, name)
		}
		return targets, n.Values
	case *ast.RangeStmt:
		return slices.DeleteFunc([]ast.Expr{n.Key, n.Value}, func(e ast.Expr) bool { return e == nil }), nil
	}
	return nil, nil
}

// destination returns the variable, field or parameter that receives the value
// of e, if it has a name, and the type that the value is converted to.
func (s *source) destination(e ast.Expr) (*types.Var, types.Type) {
	switch parent := s.parent[e].(type) {
	case *ast.AssignStmt, *ast.ValueSpec:
		targets, values := assignment(parent)
		if i := slices.Index(values, e); i >= 0 && len(targets) == len(values) {
			return s.named(targets[i]), s.info.TypeOf(targets[i])
		}
	case *ast.KeyValueExpr:
		if v := s.named(parent.Key); parent.Value == e && v != nil && v.IsField() && is[*ast.Ident](parent.Key) {
			return v, v.Type()
		}
		return nil, elementOf(s.info.TypeOf(s.parent[parent].(ast.Expr)))
	case *ast.SendStmt:
		if parent.Value == e {
			return nil, elementOf(s.info.TypeOf(parent.Chan))
		}
	case *ast.ReturnStmt:
		return nil, s.functionAround(parent).signature.Results().At(slices.Index(parent.Results, e)).Type()
	case *ast.CompositeLit:
		if i := slices.Index(parent.Elts, e); i >= 0 && !is[*ast.KeyValueExpr](e) {
			if t := structOf(s.info.TypeOf(parent)); t != nil {
				return t.Field(i).Origin(), t.Field(i).Type()
			}
			return nil, elementOf(s.info.TypeOf(parent))
		}
	case *ast.CallExpr:
		i := slices.Index(parent.Args, e)
		if i < 0 {
			break
		}
		if tv := s.info.Types[parent.Fun]; tv.IsType() {
			return nil, tv.Type
		}
		signature, ok := underlying(s.info.TypeOf(parent.Fun)).(*types.Signature)
		if !ok || signature.Params().Len() == 0 {
			break
		}
		if last := signature.Params().Len() - 1; i > last || i == last && signature.Variadic() {
			return nil, elementOf(signature.Params().At(last).Type())
		}
		t := signature.Params().At(i).Type()
		if f := s.functionOf(parent.Fun); f != nil && f.signature.Params().Len() == signature.Params().Len() {
			return f.signature.Params().At(i), t
		}
		return nil, t
	}
	return nil, nil
}

// named returns the variable or field that e names, or nil.
func (s *source) named(e ast.Expr) *types.Var {
	switch e := ast.Unparen(e).(type) {
	case *ast.SelectorExpr:
		return s.named(e.Sel)
	case *ast.Ident:
		if v, ok := s.info.ObjectOf(e).(*types.Var); ok && e.Name != "_" {
			return v.Origin()
		}
	}
	return nil
}

// definition returns the value of a local variable that is given just one, where it is declared.
func (s *source) definition(v *types.Var) ast.Expr {
	if v == nil || v.Kind() != types.LocalVar || len(s.stores[v]) != 1 || s.stores[v][0] == nil {
		return nil
	}
	if value := s.stores[v][0]; s.parent[value] == s.parent[s.names[v]] {
		return ast.Unparen(value)
	}
	return nil
}

// isAssigned reports whether the use of a variable only gives it a value.
func (s *source) isAssigned(use ast.Expr) bool {
	if pair, ok := s.parent[use].(*ast.KeyValueExpr); ok && pair.Key == use {
		return structOf(s.info.TypeOf(s.parent[pair].(ast.Expr))) != nil
	}
	targets, _ := assignment(s.parent[use])
	return slices.Contains(targets, use)
}

// isReassigned reports whether v may get a value anywhere but in its declaration.
func (s *source) isReassigned(v *types.Var) bool {
	return slices.ContainsFunc(s.uses[v], func(use ast.Expr) bool {
		return s.isAssigned(use) || isPointer(v.Type()) && addressed(s.parent[use]) != nil
	})
}

// means reports whether the name of obj stands for obj at pos.
func (s *source) means(obj types.Object, pos token.Pos) bool {
	_, found := s.pkg.Scope().Innermost(pos).LookupParent(obj.Name(), pos)
	return found == obj
}

// around returns the innermost node of type T that holds n, or is n.
func around[T ast.Node](s *source, n ast.Node) (found T) {
	for ; n != nil; n = s.parent[n] {
		if found, ok := n.(T); ok {
			return found
		}
	}
	return found
}

// callOf returns the call that has fun as its function, or nil.
func (s *source) callOf(fun ast.Node) *ast.CallExpr {
	switch parent := s.parent[fun].(type) {
	case *ast.ParenExpr:
		return s.callOf(parent)
	case *ast.IndexExpr: // a type argument
		if parent.X == fun {
			return s.callOf(parent)
		}
	case *ast.CallExpr:
		if parent.Fun == fun {
			return parent
		}
	}
	return nil
}

// calleeName returns "path.F" or "path.T.M", or the name of a builtin, or "".
func (s *source) calleeName(call *ast.CallExpr) string {
	return nameOf(typeutil.Callee(s.info, call))
}

func nameOf(obj types.Object) string {
	switch obj := obj.(type) {
	case *types.Builtin:
		return obj.Name()
	case *types.Func:
		if recv := obj.Signature().Recv(); recv != nil {
			return typeName(recv.Type()) + "." + obj.Name()
		}
		return obj.Pkg().Path() + "." + obj.Name()
	}
	return ""
}

// typeName returns "path.T" for a named type or a pointer to one, or else "".
func typeName(t types.Type) string {
	if named, ok := types.Unalias(pointee(t)).(*types.Named); ok && named.Obj().Pkg() != nil {
		return named.Obj().Pkg().Path() + "." + named.Obj().Name()
	}
	return ""
}

// where names the line of n for a message.
func (s *source) where(n ast.Node) string {
	p := s.fset.Position(n.Pos())
	return fmt.Sprintf("%s:%d", filepath.Base(p.Filename), p.Line)
}

func (s *source) line(pos token.Pos) int { return s.fset.PositionFor(pos, false).Line }

func (s *source) isNil(e ast.Expr) bool { return s.info.Types[e].IsNil() }

// origin returns the declaration of a field or method of an instantiated type.
func origin(obj types.Object) types.Object {
	switch obj := obj.(type) {
	case *types.Var:
		return obj.Origin()
	case *types.Func:
		return obj.Origin()
	}
	return obj
}

func is[T any](v any) bool {
	_, ok := v.(T)
	return ok
}

func holds(outer ast.Node, pos token.Pos) bool { return outer.Pos() <= pos && pos < outer.End() }

// addressed returns x if n is &x, or else nil.
func addressed(n ast.Node) ast.Expr {
	if u, ok := n.(*ast.UnaryExpr); ok && u.Op == token.AND {
		return ast.Unparen(u.X)
	}
	return nil
}

func underlying(t types.Type) types.Type {
	if t == nil {
		return nil
	}
	return t.Underlying()
}

// pointee returns t itself if it is not a pointer.
func pointee(t types.Type) types.Type {
	if p, ok := underlying(t).(*types.Pointer); ok {
		return p.Elem()
	}
	return t
}

// elementOf returns the type of the elements of t, or nil if it has none.
func elementOf(t types.Type) types.Type {
	if container, ok := underlying(pointee(t)).(interface{ Elem() types.Type }); ok {
		return container.Elem()
	}
	return nil
}

// structOf returns the struct that t is or points to, or nil.
func structOf(t types.Type) *types.Struct {
	s, _ := underlying(pointee(t)).(*types.Struct)
	return s
}

func isInterface(t types.Type) bool { return is[*types.Interface](underlying(t)) }
func isPointer(t types.Type) bool   { return is[*types.Pointer](underlying(t)) }
func isMap(t types.Type) bool       { return is[*types.Map](underlying(t)) }
func isChannel(t types.Type) bool   { return is[*types.Chan](underlying(t)) }
func isFunc(t types.Type) bool      { return is[*types.Signature](underlying(t)) }

// isReference reports whether a copy of a t can be used to change the original.
func isReference(t types.Type) bool {
	switch underlying(t).(type) {
	case *types.Pointer, *types.Slice, *types.Map, *types.Interface:
		return true
	}
	return false
}

func hasInfo(t types.Type, info types.BasicInfo) bool {
	basic, ok := underlying(t).(*types.Basic)
	return ok && basic.Info()&info != 0
}

func isGlobal(v *types.Var) bool { return v.Kind() == types.PackageVar }

func addOnce[T comparable](list *[]T, item T) {
	if !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
}
