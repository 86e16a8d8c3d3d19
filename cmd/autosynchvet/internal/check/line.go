package check

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

var (
	lineMethodsThatEnter = []string{"Do", "DoFunc"}

	operationActions     = []string{"Body", "Cancel"}
	operationExpressions = []string{"Guard", "DueAt", "When", "Committed", "Describe"}
)

// lineMethod recognizes x.M, where M is a method of Line. The monitor is the
// zero place unless the package makes x on one that can be named from there.
func (c *checker) lineMethod(e ast.Expr) (method string, monitor place) {
	sel, ok := ast.Unparen(e).(*ast.SelectorExpr)
	if !ok {
		return "", place{}
	}
	method, ok = strings.CutPrefix(nameIn(libraryPath, c.info.Uses[sel.Sel]), "Line.")
	if !ok {
		return "", place{}
	}
	line := c.receiver(sel)
	if !line.known() {
		return method, place{}
	}
	for _, s := range c.storesTo(line.declaration()) {
		call, ok := s.value.Node().(*ast.CallExpr)
		if !ok || c.calleeIn(libraryPath, call) != "NewLine" {
			return method, place{}
		}
		made := c.beside(line, sel.Pos(), s, c.placeOf(call.Args[0]))
		if !made.known() || monitor.known() && !made.is(monitor) {
			return method, place{}
		}
		monitor = made
	}
	return method, monitor
}

// checkOperation checks the functions that a literal or an assignment gives to an Operation.
func (c *checker) checkOperation(at cursor) {
	if literal, ok := at.Node().(*ast.CompositeLit); ok && typeName(c.info.TypeOf(literal), libraryPath) == "Operation" {
		var monitor place
		if call, ok := at.Parent().Node().(*ast.CallExpr); ok && c.calleeIn(libraryPath, call) == "NewLine" {
			monitor = c.placeOf(call.Args[0])
		}
		for field, value := range c.fieldsOf(literal) {
			c.checkOperationField(field, value, monitor)
		}
	}
	targets, values := assignment(at.Node())
	for i, value := range values {
		if sel, ok := targets[i].(*ast.SelectorExpr); ok && c.info.Selections[sel] != nil && typeName(c.info.TypeOf(sel.X), libraryPath) == "Operation" {
			c.checkOperationField(c.info.Uses[sel.Sel], value, place{})
		}
	}
}

func (c *checker) checkOperationField(field types.Object, value ast.Expr, monitor place) {
	fun := c.definitionOf(value)
	f := c.functionOf(fun)
	switch {
	case f == nil:
	case slices.Contains(operationActions, field.Name()):
		c.checkInside(fun, &stay{in: f, monitor: monitor, state: c.parameters(f, fun)[0], served: true})
	case slices.Contains(operationExpressions, field.Name()):
		c.checkExpression(fun, field.Name() == "Describe")
		if write := c.firstWrite(f, c.parameters(f, fun)[1]); write != nil {
			c.reportIn(fun, write, "writes the call's value, but %s must only read; make the change in Body, or on arrival", field.Name())
		}
		f.calls(func(at cursor, call *ast.CallExpr) {
			if field.Name() == "When" && c.isFresh(call) && c.fateOf(at).returned && (c.constructor(call) != "Func" || !c.capturesLocal(at)) {
				c.reportRebuilt(call)
			}
		})
	}
}

// checkArrival checks the functions given to DoFunc.
func (c *checker) checkArrival(call *ast.CallExpr) {
	method, monitor := c.lineMethod(call.Fun)
	if method != "DoFunc" || len(call.Args) != 3 {
		return
	}
	arrive, depart := c.definitionOf(call.Args[1]), c.definitionOf(call.Args[2])
	if f := c.functionOf(arrive); f != nil {
		c.checkInside(arrive, &stay{in: f, monitor: monitor, state: c.parameters(f, arrive)[0], served: true})
	}
	if f := c.functionOf(depart); f != nil {
		c.checkInside(depart, &stay{in: f, monitor: monitor, served: true})
	}
}

// checkNewLine reports a line that is made for one call, on a monitor that outlives it.
func (c *checker) checkNewLine(at cursor) {
	call := at.Node().(*ast.CallExpr)
	if c.calleeIn(libraryPath, call) != "NewLine" {
		return
	}
	waits := c.fateOf(at).waits
	if len(waits) == 1 && c.functionAround(waits[0]) == c.functionAround(at) && !isHoisted(at, waits[0]) &&
		c.isRebuiltOn(c.placeOf(call.Args[0]), at, waits[0]) {
		c.report(call, "%s makes a line for each call, so calls keep no order and each exit asks them all; make it once, beside the monitor", nameOf(call.Fun))
	}
}
