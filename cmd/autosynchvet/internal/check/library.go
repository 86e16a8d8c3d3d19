package check

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/typeutil"
)

const libraryPath = "github.com/autosynch/monitors/autosynch"

var (
	constructors = []string{"Eq", "Threshold", "Func", "EqTable", "ThresholdTable"}

	methodsWithBody = []string{"Do", "When", "TryWhen"}
	methodsThatWait = []string{"When", "EnterWhen", "WaitUntil", "Observe", "Notify"}
)

// usesLibrary does not go by imports: a monitor can come from another package.
func usesLibrary(pass *analysis.Pass) bool {
	for _, obj := range pass.TypesInfo.Uses {
		if pathOf(obj) == libraryPath {
			return true
		}
	}
	return false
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

// monitorMethod recognizes x.M, where M is an exported method of Monitor. The
// monitor is the zero place if x is no variable, field or element.
func (c *checker) monitorMethod(e ast.Expr) (method string, monitor place) {
	sel, ok := ast.Unparen(e).(*ast.SelectorExpr)
	if !ok || !sel.Sel.IsExported() {
		return "", place{}
	}
	method, ok = strings.CutPrefix(nameIn(libraryPath, c.info.Uses[sel.Sel]), "Monitor.")
	if !ok {
		return "", place{}
	}
	return method, c.receiver(sel)
}
