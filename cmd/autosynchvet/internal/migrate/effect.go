package migrate

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/types/typeutil"
)

// An effect says why code is more than a reading of memory. The zero effect is none.
type effect struct {
	reason  string   // a predicate, such as "reads the clock"
	assumed []string // what was taken on trust

	// Reading these is harmless only where the changes to them can be traced.
	usesAtomic  bool
	readsUnseen bool // a variable of another package
}

var (
	// readOnly matches the builtins and the standard library's functions that only
	// read their operands, if the functions that they are given do.
	readOnly = regexp.MustCompile(`^(len|cap|min|max|new|make|real|imag|complex|errors\.Is` +
		`|(math|math/bits|cmp|unicode|unicode/utf8)\.\w+` +
		`|(strings|bytes)\.(Has|Contains|Index|LastIndex|Equal|Compare|Count)\w*` +
		`|(slices|maps)\.(Contains|Index|Equal|Compare|Max|Min|BinarySearch)\w*` +
		`|(bytes\.Buffer|strings\.Builder)\.(Len|Cap|Available|Bytes|String)` +
		`|container/list\.(List\.(Len|Front|Back)|Element\.(Next|Prev))` +
		`|time\.Time\.(IsZero|Before|After|Equal|Compare|Add|Sub|Unix\w*))$`)

	// query matches the methods of an interface that are taken to only read.
	query = regexp.MustCompile(`^(Len|Length|Size|Cap|(Is)?(Empty|Full)|Has|Contains)$`)
)

// effectOf returns the first effect of running n. It may change variables that it declares itself.
func (s *source) effectOf(n ast.Node) (e effect) {
	ast.Inspect(n, func(inner ast.Node) bool {
		if e.reason != "" || inner != n && is[*ast.FuncLit](inner) {
			return false
		}
		targets, _ := assignment(inner)
		for _, target := range targets {
			if !s.isOwn(target, n) {
				e.reason = "changes " + types.ExprString(target)
			}
		}
		switch inner := inner.(type) {
		case *ast.Ident:
			if v := s.named(inner); v != nil && isGlobal(v) && !isError(v.Type()) {
				e.readsUnseen = e.readsUnseen || s.isImported
			}
		case *ast.GoStmt:
			e.reason = "starts a goroutine"
		case *ast.SendStmt, *ast.SelectStmt:
			e.reason = "uses a channel"
		case *ast.UnaryExpr:
			if inner.Op == token.ARROW {
				e.reason = "uses a channel"
			}
		case *ast.RangeStmt:
			if t := s.info.TypeOf(inner.X); isChannel(t) || isFunc(t) {
				e.reason = "ranges over " + types.ExprString(inner.X)
			}
		case *ast.CallExpr:
			if s.calleeName(inner) == "panic" && s.function[n] != nil {
				return false // Await raises it in the waiter, as the loop did.
			}
			e.add(s.effectOfCall(inner))
		}
		return true
	})
	return e
}

func (e *effect) add(other effect) {
	if e.reason == "" {
		e.reason = other.reason
	}
	e.usesAtomic = e.usesAtomic || other.usesAtomic
	e.readsUnseen = e.readsUnseen || other.readsUnseen
	for _, assumption := range other.assumed {
		addOnce(&e.assumed, assumption)
	}
}

func (s *source) isPure(n ast.Node) bool { return n == nil || s.effectOf(n).reason == "" }

// isOwn reports whether target is a variable that is declared in n, or a part of one.
func (s *source) isOwn(target ast.Expr, n ast.Node) bool {
	switch target := ast.Unparen(target).(type) {
	case *ast.Ident:
		v := s.named(target)
		return v == nil || holds(n, v.Pos())
	case *ast.SelectorExpr:
		sel := s.info.Selections[target]
		return sel != nil && !sel.Indirect() && s.isOwn(target.X, n)
	case *ast.IndexExpr:
		return is[*types.Array](underlying(s.info.TypeOf(target.X))) && s.isOwn(target.X, n)
	}
	return false
}

// effectOfCall is effectOf for the callee alone.
func (s *source) effectOfCall(call *ast.CallExpr) (e effect) {
	name, text := s.calleeName(call), types.ExprString(call.Fun)
	callee, _ := typeutil.Callee(s.info, call).(*types.Func)
	switch {
	case s.info.Types[call.Fun].IsType():
		return effect{}
	case name == "len" && isChannel(s.info.TypeOf(call.Args[0])):
		return effect{reason: "uses a channel"}
	case readOnly.MatchString(name):
		for _, callback := range s.callbacks(call) {
			e.add(s.effectOfValue(callback))
		}
		return e
	case name == "time.Now", name == "time.Since", name == "time.Until":
		return effect{reason: "reads the clock"}
	case strings.HasPrefix(name, "context."):
		return effect{reason: "reads a context"}
	case strings.HasPrefix(name, "sync/atomic.") && strings.HasPrefix(callee.Name(), "Load"):
		return effect{usesAtomic: true}
	case name != "" && callee == nil, strings.HasPrefix(name, "sync."), strings.HasPrefix(name, "sync/"), strings.HasPrefix(name, libraryPath+"."):
		return effect{reason: "calls " + text}
	case callee == nil || s.declarationOf(callee) != nil:
		return s.effectOfValue(call.Fun)
	case isAbstract(callee):
		return s.effectOfInterface(callee, text)
	}
	if e = s.imports.effectOf(callee); e.reason != "" || e.usesAtomic || e.readsUnseen {
		return effect{reason: "calls " + text + ", which is not known to only read its operands"}
	}
	return e
}

func (s *source) effectOfValue(fun ast.Expr) (e effect) {
	values, complete := s.valuesOf(fun)
	if !complete {
		return effect{reason: "calls " + types.ExprString(fun) + ", which cannot be followed"}
	}
	for _, f := range values {
		e.add(s.effectOfFunction(f))
	}
	if e.reason != "" && !is[*ast.FuncLit](fun) {
		e.reason = "calls " + types.ExprString(fun) + ", which " + e.reason
	}
	return e
}

func (s *source) effectOfFunction(f *function) effect {
	if f.effect == nil {
		f.effect = &effect{reason: "is recursive"}
		*f.effect = s.effectOf(f.node)
	}
	return *f.effect
}

func isAbstract(f *types.Func) bool {
	recv := f.Signature().Recv()
	return recv != nil && isInterface(recv.Type())
}

// effectOfInterface trusts a method that is named like a query, unless one of its
// implementations in this package shows that to be wrong.
func (s *source) effectOfInterface(method *types.Func, text string) effect {
	if !query.MatchString(method.Name()) {
		return effect{reason: "calls " + text + ", a method of an interface"}
	}
	for _, f := range s.implementations(method) {
		if e := s.effectOfFunction(f); e.reason != "" || e.usesAtomic {
			return effect{reason: fmt.Sprintf("calls %s, which does more than read guarded memory at %s", text, s.where(f.node))}
		}
	}
	return effect{assumed: []string{text + " only reads, and what it reads changes only under the lock"}}
}

// implementations returns the methods of this package that a call of the
// interface's method may run. It goes by names, and so works for generic types too.
func (s *source) implementations(method *types.Func) (list []*function) {
	wanted := slices.Collect(underlying(method.Signature().Recv().Type()).(*types.Interface).Methods())
	for _, f := range s.functions {
		if f.signature.Recv() != nil && f.object.Name() == method.Name() && s.mayBeAbstracted(f) && !slices.ContainsFunc(wanted, func(m *types.Func) bool {
			found, _, _ := types.LookupFieldOrMethod(f.signature.Recv().Type(), true, m.Pkg(), m.Name())
			return found == nil
		}) {
			list = append(list, f)
		}
	}
	return list
}

// mayBeAbstracted reports whether the receiver of the method f can get into an
// interface that has the method: here, or in a package that can name its type.
func (s *source) mayBeAbstracted(f *function) bool {
	name := typeName(f.signature.Recv().Type())
	if token.IsExported(name[strings.LastIndex(name, ".")+1:]) {
		return true
	}
	for e, tv := range s.info.Types {
		if !tv.IsValue() || isInterface(tv.Type) {
			continue
		}
		if found, _, _ := types.LookupFieldOrMethod(tv.Type, true, s.pkg, f.object.Name()); found == nil || origin(found) != f.object {
			continue
		}
		if _, to := s.destination(e); to != nil && isInterface(to) {
			if found, _, _ := types.LookupFieldOrMethod(to, true, s.pkg, f.object.Name()); found != nil {
				return true
			}
		}
	}
	return false
}

// imported reads the source of other packages, when one of their functions has to be followed.
type imported struct {
	dir     string // in which import paths are resolved
	sources map[string]*source
}

// busy matches the packages of the standard library that are not worth reading for a function without effects.
var busy = regexp.MustCompile(`^(bufio|crypto|encoding|errors|fmt|io|log|net|os|reflect|runtime|syscall|testing|time)(/|$)`)

func (im *imported) effectOf(callee *types.Func) effect {
	if callee.Signature().Results().Len() == 0 || busy.MatchString(callee.Pkg().Path()) {
		return effect{reason: "is called for its effect"}
	}
	if s := im.load(callee.Pkg().Path()); s != nil {
		for _, f := range s.functions {
			if f.object != nil && nameOf(f.object) == nameOf(callee) {
				return s.effectOfFunction(f)
			}
		}
	}
	return effect{reason: "cannot be followed"}
}

// load returns nil if the package cannot be read.
func (im *imported) load(path string) *source {
	if s, done := im.sources[path]; done {
		return s
	}
	im.sources[path] = nil
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax, Dir: im.dir}, path)
	if err == nil && len(pkgs) == 1 && len(pkgs[0].Errors) == 0 {
		p := pkgs[0]
		im.sources[path] = newSource(p.Fset, p.Types, p.TypesInfo, p.Syntax, im)
		im.sources[path].isImported = true
	}
	return im.sources[path]
}
