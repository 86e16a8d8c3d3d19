package check

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/typeutil"
)

const (
	modulePath     = "github.com/autosynch/monitors/"
	libraryPath    = modulePath + "autosynch"
	structuresPath = modulePath + "structures"
)

var (
	readyMadePackages = []string{"barber", "h2o", "pbuffer", "philosophers", "rwticket", "structures"}

	lockTypes    = []string{"Monitor", "Mutex", "RWMutex"}
	constructors = []string{"Eq", "Threshold", "Func", "EqTable", "ThresholdTable", "Since", "SinceTable"}

	methodsWithBody      = []string{"Do", "When", "TryWhen", "Serve"}
	methodsThatWait      = []string{"When", "Serve", "EnterWhen", "ExitWhen", "WaitUntil", "Observe", "Notify"}
	methodsWithCondition = []string{"Await", "AwaitContext", "RAwait", "RAwaitContext"}
	methodsOfWriter      = []string{"Lock", "TryLock", "Unlock", "Await", "AwaitContext"}
	methodsOfReader      = []string{"RLock", "TryRLock", "RUnlock", "RAwait", "RAwaitContext"}
)

// uses does not go by imports: a monitor or a Cond can come from another package.
func uses(pass *analysis.Pass, matches func(types.Object) bool) bool {
	for _, obj := range pass.TypesInfo.Uses {
		if matches(obj) {
			return true
		}
	}
	return false
}

// isPublic reports whether obj belongs to autosynch or to a ready-made type.
func isPublic(obj types.Object) bool {
	name, ok := strings.CutPrefix(pathOf(obj), modulePath)
	return ok && (name == "autosynch" || slices.Contains(readyMadePackages, name))
}

func isLock(t types.Type) bool { return slices.Contains(lockTypes, typeName(t, libraryPath)) }

// isMutex reports whether the lock is known to be a Mutex or an RWMutex.
func isMutex(lock place) bool {
	if !lock.known() {
		return false
	}
	t := lock.declaration().Type()
	for {
		container, ok := pointee(t).Underlying().(interface{ Elem() types.Type })
		if !ok {
			return isLock(t) && typeName(t, libraryPath) != "Monitor"
		}
		t = container.Elem()
	}
}

// exitOf names the method that releases the lock.
func exitOf(lock place) string {
	if isMutex(lock) {
		return "Unlock"
	}
	return "Exit"
}

func pathOf(obj types.Object) string {
	if obj == nil || obj.Pkg() == nil {
		return ""
	}
	return obj.Pkg().Path()
}

// typeName returns the name of t, or of what t points to, if it is declared in
// the package at path.
func typeName(t types.Type, path string) string {
	if named, ok := types.Unalias(pointee(t)).(*types.Named); ok && pathOf(named.Obj()) == path {
		return named.Obj().Name()
	}
	return ""
}

// pointee returns t if it is not a pointer.
func pointee(t types.Type) types.Type {
	if p, ok := types.Unalias(t).(*types.Pointer); ok {
		return p.Elem()
	}
	return t
}

// nameIn returns "F" or "T.M" if obj is such a function of the package at path.
func nameIn(path string, obj types.Object) string {
	f, ok := obj.(*types.Func)
	if !ok || pathOf(f) != path {
		return ""
	}
	if recv := f.Signature().Recv(); recv != nil {
		return typeName(recv.Type(), path) + "." + f.Name()
	}
	return f.Name()
}

func (c *checker) calleeIn(path string, call *ast.CallExpr) string {
	return nameIn(path, typeutil.Callee(c.info, call))
}

// constructor returns the name of the expression constructor that is called, if any.
func (c *checker) constructor(call *ast.CallExpr) string {
	if name := c.calleeIn(libraryPath, call); slices.Contains(constructors, name) {
		return name
	}
	return ""
}

// lockMethod recognizes x.M, where M is an exported method of Monitor, Mutex or
// RWMutex. The lock is the zero place if x is no variable, field or element.
func (c *checker) lockMethod(e ast.Expr) (method string, lock place) {
	sel, ok := ast.Unparen(e).(*ast.SelectorExpr)
	if !ok || !sel.Sel.IsExported() {
		return "", place{}
	}
	receiver, method, _ := strings.Cut(nameIn(libraryPath, c.info.Uses[sel.Sel]), ".")
	if !slices.Contains(lockTypes, receiver) {
		return "", place{}
	}
	return method, c.receiver(sel)
}

// callsAny reports whether the callee is in the table, which lists names by package.
func (c *checker) callsAny(table map[string][]string, call *ast.CallExpr) bool {
	callee := typeutil.Callee(c.info, call)
	return slices.Contains(table[pathOf(callee)], nameIn(pathOf(callee), callee))
}
