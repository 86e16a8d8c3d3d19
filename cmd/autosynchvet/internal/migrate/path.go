package migrate

import (
	"go/ast"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// A path is an expression and the fields that are selected from it, with the
// embedded ones spelled out. It does not tell a pointer from its target.
type path struct {
	base   ast.Expr
	root   *types.Var // the variable that base names, if any
	fields []*types.Var
}

func (s *source) pathOf(e ast.Expr) path {
	switch e := ast.Unparen(e).(type) {
	case *ast.StarExpr:
		return s.pathOf(e.X)
	case *ast.UnaryExpr:
		if x := addressed(e); x != nil {
			return s.pathOf(x)
		}
	case *ast.SelectorExpr:
		if sel := s.info.Selections[e]; sel != nil && sel.Kind() == types.FieldVal {
			return s.pathOf(e.X).then(fieldsAlong(sel.Recv(), sel.Index())...)
		}
	}
	return path{base: ast.Unparen(e), root: s.named(e)}
}

// receiver returns the value whose method is selected.
func (s *source) receiver(method *ast.SelectorExpr) path {
	return s.pathOf(method.X).then(embeddedIn(s.info.Selections[method])...)
}

// embeddedIn returns the embedded fields that a selection passes through.
func embeddedIn(sel *types.Selection) []*types.Var {
	if sel == nil {
		return nil
	}
	return fieldsAlong(sel.Recv(), sel.Index()[:len(sel.Index())-1])
}

func fieldsAlong(t types.Type, indexes []int) (fields []*types.Var) {
	for _, i := range indexes {
		field := structOf(t).Field(i)
		fields = append(fields, field.Origin())
		t = field.Type()
	}
	return fields
}

func (p path) then(fields ...*types.Var) path {
	return path{p.base, p.root, slices.Concat(p.fields, fields)}
}

// up returns p without its last n fields.
func (p path) up(n int) path { return path{p.base, p.root, p.fields[:len(p.fields)-n]} }

// last returns the last field, or else the variable. Functions that have
// different names for one place agree on it.
func (p path) last() *types.Var {
	if len(p.fields) > 0 {
		return p.fields[len(p.fields)-1]
	}
	return p.root
}

// within reports whether p is outer, or is selected from it.
func (p path) within(outer path) bool {
	n := len(outer.fields)
	return p.root != nil && p.root == outer.root && n <= len(p.fields) && slices.Equal(p.fields[:n], outer.fields)
}

// variables returns the root, which may be nil, and then the fields.
func (p path) variables() []*types.Var { return slices.Concat([]*types.Var{p.root}, p.fields) }

func hasSuffix(list, suffix []*types.Var) bool {
	return len(list) >= len(suffix) && slices.Equal(list[len(list)-len(suffix):], suffix)
}

func (p path) String() string {
	text := types.ExprString(p.base)
	for _, field := range p.fields {
		text += "." + field.Name()
	}
	return text
}

// A scope says what the parameters stand for in a call that is being followed.
type scope map[*types.Var]path

// enter returns the scope within f, for a call that is made in outer.
func (s *source) enter(f *function, call *ast.CallExpr, outer scope) scope {
	inner := make(scope)
	maps.Copy(inner, outer)
	for param, arg := range s.arguments(f, call) {
		if !s.isReassigned(param) {
			inner[param] = s.resolve(arg, outer)
		}
	}
	return inner
}

// resolve replaces a root that is a parameter in scope, or a local alias, by what it stands for.
func (s *source) resolve(p path, in scope) path {
	if arg, ok := in[p.root]; ok {
		return arg.then(p.fields...)
	}
	if got := s.gottenBy(p.base); got != nil && len(p.fields) == 0 {
		return *got
	}
	if value := s.definition(p.root); value != nil {
		target := s.pathOf(value)
		if got := s.gottenBy(value); got != nil {
			target = *got
		}
		isAlias := addressed(value) != nil || isReference(p.root.Type()) && len(p.fields) == 0
		if isAlias && target.last() != nil {
			return s.resolve(target, in).then(p.fields...)
		}
	}
	return p
}

// gottenBy returns the field if e calls a function that only returns that map, slice or pointer.
func (s *source) gottenBy(e ast.Expr) *path {
	if call, ok := e.(*ast.CallExpr); ok && soleResult(s.functionOf(call.Fun)) != nil && isReference(s.info.TypeOf(call)) {
		if p := s.pathOf(soleResult(s.functionOf(call.Fun))); len(p.fields) > 0 && p.root != nil {
			return &p
		}
	}
	return nil
}

// isNew reports whether e makes a value that nothing else refers to.
func (s *source) isNew(e ast.Expr) bool {
	e = ast.Unparen(e)
	if call, ok := e.(*ast.CallExpr); ok {
		name := s.calleeName(call)
		return name == "new" || name == "make"
	}
	return is[*ast.CompositeLit](e) || is[*ast.CompositeLit](addressed(e))
}

type leakQuery struct {
	v        *types.Var
	contents bool
}

// leaks reports whether v can be changed under a name that resolve does not trace
// back to it. With contents, that goes for what v refers to as well.
func (s *source) leaks(v *types.Var, contents bool) bool {
	query := leakQuery{v, contents && isReference(v.Type())}
	if _, done := s.leaked[query]; !done {
		s.leaked[query] = false // for a recursive function
		s.leaked[query] = slices.ContainsFunc(s.uses[v], func(use ast.Expr) bool { return s.leaksAt(use, query.contents) }) ||
			slices.ContainsFunc(s.promoted[v], s.leaksTo)
	}
	return s.leaked[query]
}

// leaksAt is leaks for one use. isShared says that the value of e is a reference to what matters.
func (s *source) leaksAt(e ast.Expr, isShared bool) bool {
	switch parent := s.parent[e].(type) {
	case *ast.ParenExpr:
		return s.leaksAt(parent, isShared)
	case *ast.UnaryExpr:
		return addressed(parent) != nil && s.leaksAt(parent, true)
	case *ast.SelectorExpr:
		return s.leaksTo(parent)
	case *ast.IndexExpr:
		return isShared && parent.X == e && addressed(s.parent[parent]) != nil
	case *ast.StarExpr, *ast.RangeStmt, *ast.BinaryExpr:
		return false
	case *ast.SliceExpr:
		return (isShared || is[*types.Array](underlying(s.info.TypeOf(e)))) && s.leaksAt(parent, true)
	case *ast.CallExpr:
		name := s.calleeName(parent)
		if name != "" && !strings.Contains(name, ".") || strings.HasPrefix(name, "sync/atomic.") || strings.HasPrefix(name, "container/heap.") ||
			strings.HasPrefix(name, "fmt.") || strings.HasPrefix(name, "io.") || name == "slices.Delete" {
			return false
		}
		if is[*ast.GoStmt](s.parent[parent]) {
			return isShared
		}
	}
	if !isShared || s.isAssigned(e) {
		return false
	}
	to, _ := s.destination(e)
	if to == s.pathOf(e).last() && to != nil || is[*ast.SliceExpr](e) && to == s.pathOf(e.(*ast.SliceExpr).X).last() && to != nil {
		return false
	}
	isTraced := to != nil && (to.Kind() == types.ParamVar && !s.isReassigned(to) || s.definition(to) != nil && (addressed(e) != nil || structOf(to.Type()) == nil))
	return !isTraced || is[*ast.SliceExpr](e) || s.isCaptured(to) || s.leaks(to, true)
}

// leaksTo reports whether sel is a method that lets its receiver leak.
func (s *source) leaksTo(sel *ast.SelectorExpr) bool {
	selection := s.info.Selections[sel]
	if selection == nil || selection.Kind() != types.MethodVal {
		return false
	}
	method := selection.Obj().(*types.Func)
	if !isReference(method.Signature().Recv().Type()) {
		return false
	}
	if call := s.callOf(sel); call == nil || is[*ast.GoStmt](s.parent[call]) {
		return true
	}
	f := s.declarationOf(method)
	return f != nil && (s.isCaptured(f.signature.Recv()) || s.leaks(f.signature.Recv(), true))
}

// isCaptured reports whether a function literal uses the local variable v, other than one that is called where it stands.
func (s *source) isCaptured(v *types.Var) bool {
	return slices.ContainsFunc(s.uses[v], func(use ast.Expr) bool {
		for f := s.functionAround(use); f != nil && !holds(f.node, v.Pos()); f = s.functionAround(f.node) {
			if f.isEntry || s.callOf(f.node) == nil {
				return true
			}
		}
		return false
	})
}
