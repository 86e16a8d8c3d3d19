package migrate

import (
	"go/ast"
	"go/types"
	"iter"
	"slices"
	"strings"

	"golang.org/x/tools/go/cfg"
	"golang.org/x/tools/go/types/typeutil"
)

// A function is a declaration with a body, or a literal.
type function struct {
	node      ast.Node
	object    *types.Func // nil for a literal
	body      *ast.BlockStmt
	signature *types.Signature

	callers []*function
	isEntry bool // it can start where no call of the package shows it

	graph  *cfg.CFG // made on first use
	effect *effect  // likewise
}

func (s *source) indexFunction(n ast.Node) {
	f := &function{node: n}
	switch n := n.(type) {
	case *ast.FuncDecl:
		obj, ok := s.info.Defs[n.Name].(*types.Func)
		if !ok || n.Body == nil {
			return
		}
		f.object, f.body, f.signature = obj, n.Body, obj.Signature()
	case *ast.FuncLit:
		f.body, f.signature = n.Body, s.info.TypeOf(n).(*types.Signature)
	default:
		return
	}
	s.function[n] = f
	s.functions = append(s.functions, f)
}

// functionOf returns the function of this package that e names or spells out, or nil.
func (s *source) functionOf(e ast.Expr) *function {
	if literal, ok := ast.Unparen(e).(*ast.FuncLit); ok {
		return s.function[literal]
	}
	if f := typeutil.StaticCallee(s.info, &ast.CallExpr{Fun: e}); f != nil {
		return s.declarationOf(f)
	}
	return nil
}

func (s *source) declarationOf(f *types.Func) *function {
	if name := s.names[f.Origin()]; name != nil {
		return s.function[s.parent[name]]
	}
	return nil
}

// functionAround returns the innermost function that holds n, or nil.
func (s *source) functionAround(n ast.Node) *function {
	for n = s.parent[n]; n != nil; n = s.parent[n] {
		if f := s.function[n]; f != nil {
			return f
		}
	}
	return nil
}

// references returns the expressions that denote f.
func (s *source) references(f *function) []ast.Expr {
	if f.object == nil {
		return []ast.Expr{f.node.(ast.Expr)}
	}
	return s.uses[f.object]
}

// valuesOf returns the functions that e may be, following local variables and
// parameters. If complete is false, it may be something else too.
func (s *source) valuesOf(e ast.Expr, seen ...*types.Var) (values []*function, complete bool) {
	if e == nil {
		return nil, false
	}
	if f := s.functionOf(e); f != nil {
		return []*function{f}, true
	}
	v := s.named(e)
	if v == nil || v.IsField() || isGlobal(v) || s.names[v] == nil {
		return nil, s.isNil(e)
	}
	if slices.Contains(seen, v) {
		return nil, true
	}
	complete = v.Kind() != types.ParamVar || s.seesEveryCall(s.functionAround(s.names[v]))
	for _, stored := range s.stores[v] {
		more, all := s.valuesOf(stored, append(seen, v)...)
		values = append(values, more...)
		complete = complete && all
	}
	return values, complete && len(values) > 0
}

// seesEveryCall reports whether f is only ever called by its name, in this package.
func (s *source) seesEveryCall(f *function) bool {
	return f != nil && (f.object == nil || !f.object.Exported()) &&
		!slices.ContainsFunc(s.references(f), func(e ast.Expr) bool { return s.callOf(e) == nil })
}

// callbacks returns the arguments that a function of the standard library calls
// before it returns, if at all.
func (s *source) callbacks(call *ast.CallExpr) (list []ast.Expr) {
	name := s.calleeName(call)
	if name == "sync.Once.Do" || strings.HasPrefix(name, "sort.") || strings.HasPrefix(name, "slices.") || strings.HasPrefix(name, "maps.") {
		for _, arg := range call.Args {
			if isFunc(s.info.TypeOf(arg)) {
				list = append(list, arg)
			}
		}
	}
	return list
}

// linkFunctions finds the callers and the entries.
func (s *source) linkFunctions() {
	dynamic := make(map[string]bool) // the names of the interfaces' methods
	for n := range s.nodes() {
		switch n := n.(type) {
		case *ast.InterfaceType:
			for method := range s.info.TypeOf(n).(*types.Interface).Methods() {
				dynamic[method.Name()] = true
			}
		case *ast.CallExpr:
			caller := s.functionAround(n)
			for _, fun := range append(s.callbacks(n), n.Fun) {
				callees, _ := s.valuesOf(fun)
				for _, callee := range callees {
					if caller != nil {
						addOnce(&callee.callers, caller)
					}
				}
			}
		}
	}
	for _, f := range s.functions {
		f.isEntry = len(f.callers) == 0 ||
			f.object != nil && (f.object.Exported() || f.signature.Recv() != nil && dynamic[f.object.Name()]) ||
			slices.ContainsFunc(s.references(f), func(e ast.Expr) bool { return !s.isOnlyCalled(e) })
	}
}

// isOnlyCalled reports whether the function value e runs only at calls that
// valuesOf resolves, and not as a goroutine.
func (s *source) isOnlyCalled(e ast.Expr, seen ...*types.Var) bool {
	if call := s.callOf(e); call != nil {
		return !is[*ast.GoStmt](s.parent[call]) && s.functionAround(call) != nil
	}
	if call, ok := s.parent[e].(*ast.CallExpr); ok && slices.Contains(s.callbacks(call), e) {
		return !is[*ast.GoStmt](s.parent[call])
	}
	v, _ := s.destination(e)
	if v == nil || v.Kind() != types.LocalVar && v.Kind() != types.ParamVar {
		return false
	}
	return slices.Contains(seen, v) || !slices.ContainsFunc(s.uses[v], func(use ast.Expr) bool {
		return !s.isAssigned(use) && !is[*ast.BinaryExpr](s.parent[use]) && !s.isOnlyCalled(use, append(seen, v)...)
	})
}

// withCallers returns the functions and all that call them, however indirectly.
func withCallers(functions []*function) map[*function]bool {
	all := make(map[*function]bool)
	var add func([]*function)
	add = func(functions []*function) {
		for _, f := range functions {
			if f != nil && !all[f] {
				all[f] = true
				add(f.callers)
			}
		}
	}
	add(functions)
	return all
}

// arguments pairs the receiver and parameters of f, but for a variadic one, with what the call gives them.
func (s *source) arguments(f *function, call *ast.CallExpr) iter.Seq2[*types.Var, path] {
	return func(yield func(*types.Var, path) bool) {
		params := slices.Collect(f.signature.Params().Variables())
		if f.signature.Variadic() {
			params = params[:len(params)-1]
		}
		if recv := f.signature.Recv(); recv != nil {
			switch method := s.methodOf(call); {
			case method != nil:
				if !yield(recv, s.receiver(method)) {
					return
				}
			case s.functionOf(call.Fun) == f: // a method expression
				params = slices.Insert(params, 0, recv)
			}
		}
		for i := range min(len(params), len(call.Args)) {
			if !yield(params[i], s.pathOf(call.Args[i])) {
				return
			}
		}
	}
}

// methodOf returns x.M if the call is x.M(...) for a value x and its method M, or else nil.
func (s *source) methodOf(call *ast.CallExpr) *ast.SelectorExpr {
	if method, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok {
		if sel := s.info.Selections[method]; sel != nil && sel.Kind() == types.MethodVal {
			return method
		}
	}
	return nil
}

// soleResult returns e if the body of f is "return e", or else nil.
func soleResult(f *function) ast.Expr {
	if f != nil && len(f.body.List) == 1 {
		if ret, ok := f.body.List[0].(*ast.ReturnStmt); ok && len(ret.Results) == 1 {
			return ret.Results[0]
		}
	}
	return nil
}

// returns reports whether the call can return.
func (s *source) returns(call *ast.CallExpr) bool {
	switch name := s.calleeName(call); {
	case name == "panic", name == "os.Exit", name == "runtime.Goexit":
		return false
	case strings.HasPrefix(name, "log."), strings.HasPrefix(name, "testing."):
		verb := name[strings.LastIndex(name, ".")+1:]
		return !strings.HasPrefix(verb, "Fatal") && !strings.HasPrefix(verb, "Panic") && verb != "FailNow"
	}
	return true
}

func (s *source) graphOf(f *function) *cfg.CFG {
	if f.graph == nil {
		f.graph = cfg.New(f.body, s.returns)
	}
	return f.graph
}
