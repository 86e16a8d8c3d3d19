package check

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

// A waitLoop is what runs between one Wait and the next.
type waitLoop struct {
	*condWait
	top      ast.Node // the loop, or else the outermost branch around the Wait
	clauses  []clause // in the order in which they run after a wake-up
	work     []ast.Stmt
	replaced string // by the Await
}

// readLoop finds the condition under which the code would not wait again.
func (w *condWait) readLoop() *waitLoop {
	l := &waitLoop{condWait: w, replaced: "Wait"}
	wait := w.at.Parent().Parent()
	if !is[*ast.ExprStmt](wait.Node()) {
		return l
	}
	// path has the statements around the Wait, innermost first.
	path := []cursor{wait}
	for at := range wait.Parent().Enclosing() {
		if is[*ast.FuncLit](at.Node()) || is[*ast.FuncDecl](at.Node()) || is[*ast.RangeStmt](at.Node()) {
			l.readBranch(wait)
			return l
		}
		path = append(path, at)
		if is[*ast.ForStmt](at.Node()) {
			break
		}
	}
	loop := path[len(path)-1].Node().(*ast.ForStmt)
	l.top = loop
	if !l.readAfter(path) {
		l.clauses, l.work = nil, nil
		l.readBranch(wait)
		return l
	}
	l.addStatement(loop.Post)
	if loop.Cond != nil && w.info.Types[loop.Cond].Value == nil {
		l.clauses = append(l.clauses, clause{tests: []test{{loop.Cond, false}}})
	}
	for _, at := range slices.Backward(path[:len(path)-1]) {
		l.readBefore(at)
	}
	if len(loop.Body.List) == 1 && loop.Body.List[0] == wait.Node() && loop.Init == nil && loop.Post == nil {
		l.replaced = "loop"
	}
	l.checkWork()
	return l
}

// readBranch is for a Wait that no loop repeats.
func (l *waitLoop) readBranch(wait cursor) {
	if s, ok := wait.Parent().Parent().Node().(*ast.IfStmt); ok {
		l.clauses = []clause{{init: declaration(s.Init), tests: []test{{s.Cond, wait.Parent().Node() == s.Else}}}}
		l.doubt("no loop: the Wait ends at any signal, but %s only when its condition holds", l.method())
	}
}

// readAfter reads from the Wait to the end of the loop's body. It reports
// whether the loop goes round again from there.
func (l *waitLoop) readAfter(path []cursor) bool {
	for _, at := range path {
		list := statementsOf(at.Parent().Node())
		i := slices.IndexFunc(list, func(s ast.Stmt) bool { return s == at.Node() })
		if i < 0 || at.Node() == l.top {
			continue
		}
		for _, s := range list[i+1:] {
			if l.continues(s, l.top) {
				return true
			}
			if l.leaves([]ast.Stmt{s}, l.top) {
				return false
			}
			l.addStatement(s)
		}
	}
	return true
}

// readBefore reads what the parent of the cursor does on the way to it.
func (l *waitLoop) readBefore(at cursor) {
	switch parent := at.Parent().Node().(type) {
	case *ast.IfStmt:
		l.addStatement(parent.Init)
		l.clauses = append(l.clauses, clause{tests: []test{{parent.Cond, at.Node() == parent.Else}}})
	case *ast.SwitchStmt:
		l.addStatement(parent.Init)
	case *ast.TypeSwitchStmt:
		l.work = append(l.work, parent)
	}
	switch n := at.Node().(type) {
	case *ast.CaseClause:
		if s, ok := at.Parent().Parent().Node().(*ast.SwitchStmt); ok {
			for _, other := range s.Body.List {
				if other != n && (n.List == nil || other.Pos() < n.Pos()) {
					l.addCase(s, other.(*ast.CaseClause))
				}
			}
			var none []test
			for _, e := range n.List {
				none = append(none, test{caseTest(s, e), false})
			}
			if none != nil {
				l.clauses = append(l.clauses, clause{tests: none})
			}
		}
	case *ast.CommClause:
		if s := at.Parent().Parent().Node().(*ast.SelectStmt); n.Comm != nil || !l.addReceives(s) {
			l.work = append(l.work, s)
		}
	default:
		for _, s := range statementsOf(at.Parent().Node()) {
			if s.Pos() < n.Pos() {
				l.addStatement(s)
			}
		}
	}
}

func statementsOf(n ast.Node) []ast.Stmt {
	switch n := n.(type) {
	case *ast.BlockStmt:
		if len(n.List) == 0 || !is[*ast.CaseClause](n.List[0]) && !is[*ast.CommClause](n.List[0]) {
			return n.List
		}
	case *ast.CaseClause:
		return n.Body
	case *ast.CommClause:
		return n.Body
	}
	return nil
}

// declaration returns s if it is a short variable declaration.
func declaration(s ast.Stmt) *ast.AssignStmt {
	if s, ok := s.(*ast.AssignStmt); ok && s.Tok == token.DEFINE {
		return s
	}
	return nil
}

// addStatement sorts s into the clauses or the work.
func (l *waitLoop) addStatement(s ast.Stmt) {
	if s == nil || l.isUpkeep(s) {
		return
	}
	before := len(l.clauses)
	if !l.addExits(s) {
		l.clauses = l.clauses[:before]
		l.work = append(l.work, s)
	}
}

// addExits reports whether s does nothing on the way to the Wait but declare, test and lock.
func (l *waitLoop) addExits(s ast.Stmt) bool {
	switch s := s.(type) {
	case *ast.AssignStmt:
		l.clauses = append(l.clauses, clause{init: s})
		return s.Tok == token.DEFINE
	case *ast.ExprStmt:
		if call, ok := s.X.(*ast.CallExpr); ok {
			_, ours := l.lockCall(call)
			return ours
		}
	case *ast.IfStmt:
		return l.addIf(s)
	case *ast.SwitchStmt:
		l.addStatement(s.Init)
		for _, c := range s.Body.List {
			c := c.(*ast.CaseClause)
			if c.List == nil && len(c.Body) == 0 {
				continue
			}
			if c.List == nil || !l.leaves(c.Body, l.top) {
				return false
			}
			l.addCase(s, c)
		}
		return true
	case *ast.SelectStmt:
		return !slices.ContainsFunc(s.Body.List, func(c ast.Stmt) bool {
			comm := c.(*ast.CommClause)
			return comm.Comm == nil && len(comm.Body) > 0 || comm.Comm != nil && !l.leaves(comm.Body, l.top)
		}) && l.addReceives(s)
	}
	return false
}

func (l *waitLoop) addIf(s *ast.IfStmt) bool {
	if s.Init != nil && declaration(s.Init) == nil {
		l.work = append(l.work, s.Init)
	}
	c := clause{init: declaration(s.Init), tests: []test{{s.Cond, true}}}
	body, rest := s.Body.List, s.Else
	for len(body) == 1 && rest == nil {
		inner, ok := body[0].(*ast.IfStmt)
		if !ok || inner.Init != nil || inner.Else != nil {
			break
		}
		c.tests, body = append(c.tests, test{inner.Cond, true}), inner.Body.List
	}
	if !l.leaves(body, l.top) {
		return false
	}
	if rest != nil && c.init != nil { // The else branch may use what it declares.
		l.clauses = append(l.clauses, clause{init: c.init})
		c.init = nil
	}
	l.clauses = append(l.clauses, c)
	if block, ok := rest.(*ast.BlockStmt); ok {
		for _, s := range block.List {
			l.addStatement(s)
		}
		return true
	}
	l.addStatement(rest)
	return true
}

func (l *waitLoop) addCase(s *ast.SwitchStmt, c *ast.CaseClause) {
	for _, e := range c.List {
		l.clauses = append(l.clauses, clause{tests: []test{{caseTest(s, e), true}}})
	}
}

func caseTest(s *ast.SwitchStmt, e ast.Expr) ast.Expr {
	if s.Tag == nil {
		return e
	}
	return &ast.BinaryExpr{X: s.Tag, Op: token.EQL, Y: e}
}

// addReceives reports whether s has a default, and otherwise only receives.
func (l *waitLoop) addReceives(s *ast.SelectStmt) (polls bool) {
	for _, c := range s.Body.List {
		switch comm := c.(*ast.CommClause).Comm.(type) {
		case nil:
			polls = true
		case *ast.ExprStmt:
			l.clauses = append(l.clauses, clause{receive: comm.X})
		case *ast.AssignStmt:
			l.clauses = append(l.clauses, clause{receive: comm.Rhs[0]})
		default:
			return false
		}
	}
	return polls
}

// checkWork doubts a loop that does more than test.
func (l *waitLoop) checkWork() {
	if len(l.conditions()) == 0 {
		return
	}
	var read []place
	for _, part := range l.parts() {
		for n := range ast.Preorder(part.Node()) {
			if e, ok := n.(ast.Expr); ok {
				read = append(read, l.placeOf(e))
			}
		}
	}
	var others []ast.Node
	for _, s := range l.work {
		others = append(others, s)
		for at := range l.cursorOf(s).Preorder() {
			for _, change := range l.changesAt(at) {
				if contains(read, l.placeOf(change.target)) {
					l.doubt("%s changes %s, which the condition reads, and will not run while it waits", l.where(at.Node()), l.source(change.target))
					others = slices.DeleteFunc(others, func(n ast.Node) bool { return n == s })
				}
			}
		}
	}
	for i, c := range l.clauses { // A declaration that no test needs is there for its calls.
		if c.init != nil && !l.isNeeded(i) && anyCall(c.init, func(call *ast.CallExpr) bool { return l.builtin(call) == "" }) {
			others = append(others, c.init)
		}
	}
	slices.SortFunc(others, func(a, b ast.Node) int { return int(a.Pos() - b.Pos()) })
	var lines []string
	for _, n := range others {
		addOnce(&lines, l.where(n))
	}
	if lines != nil {
		l.doubt("the loop does other work at each wake-up, and will do it only once the condition holds: %s", strings.Join(lines, ", "))
	}
}
