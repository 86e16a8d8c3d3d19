package check

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// blockers lists functions outside the library that wait for time or for others.
var blockers = map[string][]string{
	"time":                        {"Sleep"},
	"sync":                        {"WaitGroup.Wait", "Cond.Wait"},
	"net":                         {"Dial", "DialTimeout", "Dialer.Dial", "Dialer.DialContext", "Conn.Read", "Conn.Write", "Listener.Accept"},
	"net/http":                    {"Get", "Head", "Post", "PostForm", "Client.Do", "Client.Get", "Client.Head", "Client.Post", "Client.PostForm"},
	"os/exec":                     {"Cmd.Run", "Cmd.Wait", "Cmd.Output", "Cmd.CombinedOutput"},
	"golang.org/x/sync/errgroup":  {"Group.Wait"},
	"golang.org/x/sync/semaphore": {"Weighted.Acquire"},
}

const (
	actionMustNotBlock     = "an action holds up the monitor, and whoever was leaving it; do that after the call has returned"
	expressionMustNotBlock = "an expression holds up the monitor at every exit; read only the state"
)

// checkBlocking reports where f, which fun denotes, can block.
func (c *checker) checkBlocking(fun ast.Expr, f *function, advice string) {
	f.own(func(at cursor) {
		if how := c.blocksAt(at, []*function{f}); how != "" {
			c.reportIn(fun, at.Node(), "can block in %s, but %s", how, advice)
		}
	})
}

// blocksAt says in what the node can block, if that is known. callers are the
// functions that led to it.
func (c *checker) blocksAt(at cursor, callers []*function) (how string) {
	switch n := at.Node().(type) {
	case *ast.SelectStmt:
		if !slices.ContainsFunc(n.Body.List, func(s ast.Stmt) bool { return s.(*ast.CommClause).Comm == nil }) {
			return "a select"
		}
	case *ast.SendStmt:
		if buffered, known := c.isBuffered(n.Chan); known && !buffered && !isCase(at) {
			return "a send"
		}
	case *ast.UnaryExpr:
		if buffered, _ := c.isBuffered(n.X); n.Op == token.ARROW && !buffered && !isCase(at) {
			return "a receive"
		}
	case *ast.RangeStmt:
		if isChannel(c.info.TypeOf(n.X)) {
			return "a receive"
		}
	case *ast.CallExpr:
		f := c.functionOf(n.Fun)
		method, _ := c.lockMethod(n.Fun)
		switch {
		case is[*ast.GoStmt](startedBy(at)):
		case c.callsAny(blockers, n), c.isCancellableWait(n), slices.Contains(methodsWithCondition, method):
			return nameOf(n.Fun)
		case f != nil && !slices.Contains(callers, f) && len(callers) <= maxCallDepth:
			f.own(func(at cursor) { how = cmp.Or(how, c.blocksAt(at, append(callers, f))) })
		}
	}
	return how
}

// isCase reports whether the node is in the head of a case of a select.
func isCase(at cursor) bool {
	clause, ok := innermost(at, (*ast.CommClause)(nil))
	if !ok {
		return false
	}
	comm := clause.Node().(*ast.CommClause).Comm
	return comm != nil && spanOf(comm).contains(at.Node().Pos())
}

// isBuffered goes by how the package makes the channel.
func (c *checker) isBuffered(channel ast.Expr) (buffered, known bool) {
	v := c.placeOf(channel).declaration()
	if v == nil || !isChannel(v.Type()) {
		return false, false
	}
	stores := c.storesTo(v)
	known = len(stores) > 0
	for _, s := range stores {
		call, ok := s.value.Node().(*ast.CallExpr)
		if !ok || c.builtin(call) != "make" {
			known = false
		} else if len(call.Args) > 1 && !c.isZero(call.Args[1]) {
			return true, true
		}
	}
	return false, known
}

// isZero recognizes nil, and the constants false and 0 unless they have a name.
func (c *checker) isZero(e ast.Expr) bool {
	return c.info.Types[e].IsNil() || slices.Contains([]string{"0", "false"}, types.ExprString(e))
}
