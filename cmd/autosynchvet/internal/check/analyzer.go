// Package check is the analysis behind autosynchvet, whose package comment says
// what is reported.
package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/ctrlflow"
	"golang.org/x/tools/go/analysis/passes/inspect"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autosynch/monitors/cmd/autosynchvet/internal/ignore"
)

const doc = `report mistakes in the use of package autosynch

It checks predicates, Enter and Exit, waits, served actions, the use of the state,
and the return of leases, permits and keys. To silence a finding, put
"//autosynchvet:ignore reason" on its line or the line before.`

// New returns the analyzer.
func New() *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:     "autosynchvet",
		Doc:      doc,
		URL:      "https://pkg.go.dev/github.com/autosynch/monitors/cmd/autosynchvet",
		Requires: []*analysis.Analyzer{inspect.Analyzer, ctrlflow.Analyzer},
		Run:      run,
	}
}

func run(pass *analysis.Pass) (any, error) {
	if !uses(pass, isPublic) {
		return nil, nil
	}
	c, err := newChecker(pass)
	if err != nil {
		return nil, err
	}
	c.checkAll()
	return nil, nil
}

type cursor = inspector.Cursor

// A checker checks one package.
type checker struct {
	pass   *analysis.Pass
	info   *types.Info
	graphs *ctrlflow.CFGs
	root   cursor

	functions   []*function
	declared    map[types.Object]*function
	literals    map[*ast.FuncLit]*function
	definitions map[*types.Var]ast.Expr
	stores      map[*types.Var][]store
	writes      map[*types.Var][]cursor // by field or variable, where its map, channel or atomic is changed
	awaited     map[*types.Var]place    // by field, the mutex with a condition that reads it
	ignored     ignore.Spans
	reported    map[token.Pos]bool
}

func newChecker(pass *analysis.Pass) (*checker, error) {
	c := &checker{
		pass:     pass,
		info:     pass.TypesInfo,
		graphs:   pass.ResultOf[ctrlflow.Analyzer].(*ctrlflow.CFGs),
		root:     pass.ResultOf[inspect.Analyzer].(*inspector.Inspector).Root(),
		reported: make(map[token.Pos]bool),
	}
	var err error
	if c.ignored, err = ignore.Read(pass); err != nil {
		return nil, err
	}
	c.findDefinitions()
	c.findWrites()
	c.findFunctions()
	return c, nil
}

func (c *checker) checkAll() {
	c.findAwaited()
	for _, f := range c.functions {
		c.checkEntries(f)
		c.checkWaits(f)
	}
	for at := range c.root.Preorder((*ast.CallExpr)(nil)) {
		call := at.Node().(*ast.CallExpr)
		c.checkConstruction(at)
		c.checkArgument(call)
		c.checkCondition(call)
		c.checkBody(call)
		c.checkRequest(call)
		c.checkError(at)
		c.checkUnlockedCallback(at)
		c.checkDropped(at)
		c.checkNamed(at)
		c.checkNotify(at)
		c.checkNegation(at)
		c.checkLoan(at)
		c.checkArrival(call)
		c.checkNewLine(at)
	}
	for at := range c.root.Preorder((*ast.CompositeLit)(nil), (*ast.AssignStmt)(nil)) {
		c.checkOperation(at)
	}
}

// report gives at most one finding for a position.
func (c *checker) report(at ast.Node, format string, args ...any) {
	if c.reported[at.Pos()] || c.ignored.Cover(at.Pos()) {
		return
	}
	c.reported[at.Pos()] = true
	c.pass.Report(analysis.Diagnostic{Pos: at.Pos(), End: at.End(), Message: fmt.Sprintf(format, args...)})
}

// reportIn gives a finding about the function that fun denotes: at the culprit
// in a literal or if fun is nil, or else at the function's name.
func (c *checker) reportIn(fun ast.Expr, culprit ast.Node, format string, args ...any) {
	if fun == nil || is[*ast.FuncLit](fun) {
		c.report(culprit, "this %s", fmt.Sprintf(format, args...))
		return
	}
	c.report(fun, "%s %s", types.ExprString(fun), fmt.Sprintf(format, args...))
}

func (c *checker) line(pos token.Pos) int { return c.pass.Fset.Position(pos).Line }
