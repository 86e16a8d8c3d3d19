package check

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// A binding gives a Cond its Locker.
type binding struct {
	store
	locker ast.Expr
}

// ownerOfLocker returns c if p is c.L.
func ownerOfLocker(p place) (place, bool) {
	if len(p.steps) == 0 || pathOf(p.declaration()) != "sync" || p.declaration().Name() != "L" {
		return place{}, false
	}
	return place{p.root, p.steps[:len(p.steps)-1]}, true
}

// findBindings returns the uses of NewCond, of a literal and of the field L that are for our Cond.
func (w *condWait) findBindings() (bindings []binding) {
	if !w.cond.known() {
		return nil
	}
	for _, s := range w.storesTo(w.cond.declaration()) {
		for n := range ast.Preorder(w.definitionOf(s.value.Node().(ast.Expr))) {
			if call, ok := n.(*ast.CallExpr); ok && w.calleeIn("sync", call) == "NewCond" {
				bindings = append(bindings, binding{s, call.Args[0]})
			}
			if literal, ok := n.(*ast.CompositeLit); ok && typeName(w.info.TypeOf(literal), "sync") == "Cond" {
				for _, locker := range w.fieldsOf(literal) {
					bindings = append(bindings, binding{s, locker})
				}
			}
		}
	}
	for at := range w.root.Preorder((*ast.AssignStmt)(nil)) {
		targets, values := assignment(at.Node())
		for i, value := range values {
			if owner, ok := ownerOfLocker(w.placeOf(targets[i])); ok && w.unaliased(owner).isDeclaredAs(w.cond) && !w.info.Types[value].IsNil() {
				bindings = append(bindings, binding{store{owner, at.Child(value)}, value})
			}
		}
	}
	return slices.DeleteFunc(bindings, func(b binding) bool { return !w.concerns(b.value) })
}

// findMutex works out which mutex the Cond is on, and what to call it at the wait.
func (w *condWait) findMutex() {
	w.name = "mu"
	locker := "the Cond's L"
	if w.cond.known() {
		locker = w.cond.String() + ".L"
	}
	bindings := w.findBindings()
	if len(bindings) == 0 {
		w.doubt("mu stands for %s, which is set elsewhere: that mutex has to become an autosynch.Mutex", locker)
		return
	}
	b := bindings[0]
	mutex := ast.Unparen(b.locker)
	if call, ok := w.definitionOf(mutex).(*ast.CallExpr); ok && w.methodOfMutex(call) == "RLocker" {
		mutex, w.shared = w.operands(call)[0], true
		w.hint("only Unlock wakes: a change under the read lock needs Recheck")
	}
	obj, path, _ := types.LookupFieldOrMethod(w.info.TypeOf(mutex), true, w.pass.Pkg, "Lock")
	if f, ok := obj.(*types.Func); !ok || !isMutexMethod(f) || types.IsInterface(f.Signature().Recv().Type()) {
		w.doubt("mu stands for %s, a Locker of another kind (%s): it has to become an autosynch.Mutex", locker, w.where(mutex))
		return
	}

	p, pos := w.unaliased(w.placeOf(mutex)), w.at.Node().Pos()
	named := w.beside(w.cond, pos, b.store, p)
	switch {
	case named.known():
		w.name = named.String()
		if short := w.beside(w.receiver(w.at.Node().(*ast.SelectorExpr)), pos, b.store, p); short.known() {
			w.name = short.String()
		}
		w.mutex = named.then(fieldSteps(w.info.TypeOf(mutex), path[:len(path)-1])...)
	case !p.known() && w.isNew(mutex), p.known() && len(p.steps) == 0 && p.root.Kind() == types.LocalVar && w.isNew(w.definitions[p.root]):
		w.hint("the Cond owns its mutex: declare mu in its place, and lock that for %s", locker)
	default:
		w.doubt("mu stands for %s (%s), which has no name here: keep a pointer to it in place of the Cond", w.source(mutex), w.where(mutex))
	}
	for _, other := range bindings[1:] {
		if w.source(other.locker) != w.source(b.locker) && !w.beside(w.cond, pos, other.store, w.placeOf(other.locker)).is(named) && !w.isNew(other.locker) {
			w.doubt("%s puts the Cond on %s instead", w.where(other.locker), w.source(other.locker))
		}
	}
}

// isNew reports whether e makes a value. nil stands for a variable's zero value.
func (w *condWait) isNew(e ast.Expr) bool {
	call, ok := e.(*ast.CallExpr)
	return e == nil || ok && w.builtin(call) == "new" || is[*ast.CompositeLit](e) || is[*ast.CompositeLit](addressed(e))
}

func isMutexMethod(f *types.Func) bool {
	recv := f.Signature().Recv()
	return recv != nil && (isLock(recv.Type()) || slices.Contains([]string{"Mutex", "RWMutex", "Locker"}, typeName(recv.Type(), "sync")))
}

// methodOfMutex returns the name of the method that is called, if it is of a
// mutex of sync or of autosynch, or of a Locker.
func (c *checker) methodOfMutex(call *ast.CallExpr) string {
	if f, ok := typeutil.Callee(c.info, call).(*types.Func); ok && isMutexMethod(f) {
		return f.Name()
	}
	return ""
}

// lockCall is methodOfMutex, and also reports whether the mutex may be ours.
func (w *condWait) lockCall(call *ast.CallExpr) (method string, ours bool) {
	method = w.methodOfMutex(call)
	sel, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr)
	if method == "" || !ok {
		return "", false
	}
	p := w.unaliased(w.receiver(sel))
	if owner, ok := ownerOfLocker(p); ok {
		if w.shared && owner.isDeclaredAs(w.cond) {
			method = "R" + method
		}
		return method, owner.isDeclaredAs(w.cond)
	}
	return method, p.isDeclaredAs(w.mutex)
}

// isHeldAt reports whether the mutex is locked for writing above the cursor, in a
// block around it, or else at every call of an unexported function.
func (w *condWait) isHeldAt(at cursor, depth int) bool {
	f := w.functionAround(at)
	if f == nil || depth > maxCallDepth || is[*ast.CallExpr](at.Node()) && startedBy(at) != nil {
		return false
	}
	last, lastBlock := "", cursor{}
	f.calls(func(other cursor, call *ast.CallExpr) {
		method, ours := w.lockCall(call)
		if !ours || startedBy(other) != nil || call.Pos() > at.Node().Pos() {
			return
		}
		block := other.Parent().Parent()
		if block.Contains(at) || block == lastBlock || method != "Lock" && !w.leaves(statementsOf(block.Node()), block.Node()) {
			last, lastBlock = method, block
		}
	})
	if last != "" {
		return last == "Lock"
	}
	if decl, ok := f.at.Node().(*ast.FuncDecl); ok && decl.Name.IsExported() {
		return false
	}
	sites := w.referencesTo(f)
	return len(sites) > 0 && !slices.ContainsFunc(sites, func(site cursor) bool {
		call, ok := site.Parent().Node().(*ast.CallExpr)
		calls := ok && (call.Fun == site.Node() || w.calleeIn("sync", call) == "Once.Do")
		return !calls || !w.isHeldAt(site.Parent(), depth+1)
	})
}

// referencesTo returns the expressions that denote f.
func (w *condWait) referencesTo(f *function) (sites []cursor) {
	decl, ok := f.at.Node().(*ast.FuncDecl)
	var name types.Object
	if ok {
		name = w.info.Defs[decl.Name]
	} else if v := w.variable(targetOf(f.at)); v != nil {
		name = v
	} else {
		return []cursor{f.at}
	}
	for at := range w.root.Preorder((*ast.Ident)(nil)) {
		obj := w.info.Uses[at.Node().(*ast.Ident)]
		if method, ok := obj.(*types.Func); ok {
			obj = method.Origin()
		}
		if obj != name || !w.concerns(at) {
			continue
		}
		if is[*ast.SelectorExpr](at.Parent().Node()) {
			at = at.Parent()
		}
		sites = append(sites, at)
	}
	return sites
}
