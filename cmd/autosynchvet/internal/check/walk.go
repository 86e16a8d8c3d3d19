package check

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/cfg"
)

// A walk follows the paths of one stay, to find re-entry, an Exit too few or too
// many, and what is done after Exit that needs the lock. It drops a path at
// anything that it cannot follow.
type walk struct {
	*checker
	*stay
	pointers pointers
	assumed  map[string]bool // the conditions under which the stay began
	start    path
	visited  map[visit]bool

	excused bool // something that the walk will not meet may do the leaving
	sawExit bool

	returnsInside, returnsOutside []*ast.ReturnStmt
}

// A path is what is known at one point.
type path struct {
	exit         *ast.CallExpr // the last call that left, or was deferred to
	branchedExit bool          // that call is in a branch or loop
	doubtful     bool          // since then, something may have entered or ruled this path out

	left         bool // Exit has been called
	deferred     bool // Exit will be called on return
	unconfirmed  bool // nothing has shown yet that a fallible entry succeeded
	outcomeRead  bool // the variable for the outcome has been looked at
	outcomeStale bool // the variable for the outcome has been assigned again
}

type visit struct {
	block *cfg.Block
	path  path
}

func (c *checker) newWalk(s *stay) *walk {
	w := &walk{checker: c, stay: s, pointers: c.pointersTo(s), visited: make(map[visit]bool)}
	if s.isBody() {
		w.start.deferred = true
		return w
	}
	w.start.unconfirmed = s.fallible
	w.assumed = conditionsAround(s.call, s.in)
	w.excused = s.stored || contains(c.summarize(s.in).unsure, s.monitor) || c.isEnterMethod(s)

	var entered, left []place
	first := true // Nothing so far has entered.
	s.in.own(func(at cursor) {
		earlier := at.Node().Pos() < s.call.Node().Pos()
		if call, ok := at.Node().(*ast.CallExpr); ok {
			effect := c.effect(call)
			entered, left = append(entered, effect.keeps...), append(left, effect.leaves...)
			if earlier && is[*ast.DeferStmt](startedBy(at)) && contains(effect.leaves, s.monitor) {
				w.excused = true
				if first && !contains(effect.unsure, s.monitor) {
					w.checkDeferredEarly(call)
				}
			}
			first = first && !effect.mayEnter(s.monitor)
		}
		w.excused = w.excused || earlier && w.handsOverExit(at)
	})
	// An Exit that matches no Enter may be ours under another name.
	w.excused = w.excused || slices.ContainsFunc(left, func(m place) bool { return !contains(entered, m) })
	return w
}

// handsOverExit recognizes a function value that leaves the monitor.
func (w *walk) handsOverExit(at cursor) bool {
	if call, ok := at.Parent().Node().(*ast.CallExpr); ok && call.Fun == at.Node() {
		return false
	}
	switch n := at.Node().(type) {
	case *ast.FuncLit, *ast.SelectorExpr:
		return contains(w.effectOfValue(n.(ast.Expr)).leaves, w.monitor)
	}
	return false
}

func (w *walk) run() {
	if w.isBody() {
		w.block(w.in.graph.Blocks[0], 0, w.start)
		return
	}
	for _, b := range w.in.graph.Blocks {
		for i, n := range b.Nodes {
			// A fallible entry inside a condition can be followed only if it decides it.
			if b.Live && spanOf(n).contains(w.call.Node().Pos()) && (!is[ast.Expr](n) || !w.fallible || w.decides(n.(ast.Expr))) {
				w.block(b, i+1, w.start)
			}
		}
	}
	w.checkReturnsInside()
}

func (w *walk) block(b *cfg.Block, from int, p path) {
	if b.Kind == cfg.KindRangeBody && from == 0 && w.reassigns(b.Stmt, w.monitor) {
		return
	}
	for _, n := range b.Nodes[from:] {
		at, found := w.in.at.FindNode(n)
		if found && !w.evaluate(at, &p) {
			return
		}
		if ret, ok := n.(*ast.ReturnStmt); ok {
			w.checkReturn(ret, p)
		}
	}
	for _, next := range w.successors(b, p) {
		if !w.visited[next] {
			w.visited[next] = true
			w.block(next.block, 0, next.path)
		}
	}
}

// evaluate applies a node to p, operands first. It reports whether to go on.
func (w *walk) evaluate(at cursor, p *path) bool {
	if w.handsOverExit(at) {
		return false
	}
	if is[*ast.FuncLit](at.Node()) {
		return true
	}
	for operand := range at.Children() {
		if !w.evaluate(operand, p) {
			return false
		}
	}
	switch n := at.Node().(type) {
	case *ast.Ident:
		return w.use(at, p)
	case *ast.CallExpr:
		return w.apply(at, p)
	case *ast.UnaryExpr:
		// The lock may come back with a message.
		p.doubtful = p.doubtful || p.left && n.Op == token.ARROW
	}
	return w.assign(at.Node(), p)
}

func (w *walk) use(id cursor, p *path) bool {
	v := w.variable(id.Node())
	p.outcomeRead = p.outcomeRead || v != nil && v == w.outcome
	if !w.pointers[v] {
		return true
	}
	parent := id.Parent().Node()
	if targets, _ := assignment(parent); slices.Contains(targets, id.Node().(ast.Expr)) {
		return !p.left
	}
	if is[*ast.SelectorExpr](parent) || is[*ast.StarExpr](parent) {
		p.unconfirmed = false
	}
	if p.left && !is[*ast.BinaryExpr](parent) {
		w.report(id.Node(), "%s is used after leaving %s; copy out what you need before %s", v.Name(), w.monitor, exitOf(w.monitor))
		return false
	}
	return true
}

func (w *walk) apply(at cursor, p *path) bool {
	call, starter := at.Node().(*ast.CallExpr), startedBy(at)
	effect := w.effect(call)
	leaves, enters := contains(effect.leaves, w.monitor), contains(effect.enters, w.monitor)
	switch {
	case is[*ast.GoStmt](starter):
		return !leaves
	case w.served && !enters && contains(effect.uses(), w.monitor):
		w.reportUseInAction(call, call.Fun, w.monitor)
		return false
	case contains(effect.unsure, w.monitor), !p.left && !p.unconfirmed && !w.checkMode(call):
		return false
	case leaves:
		return w.leave(at, p)
	case p.left:
		p.doubtful = p.doubtful || effect.mayEnter(w.monitor)
		if contains(slices.Concat(effect.waits, effect.looks), w.monitor) && !p.doubtful && starter == nil {
			w.reportOutside(call, w.monitor)
		}
		// Entering again begins another stay, in which the pointer is good again.
		return !enters && !contains(effect.keeps, w.monitor)
	case enters && !p.unconfirmed && (starter == nil || p.deferred || !w.mayLeave(w.in) && contains(effect.keeps, w.monitor)):
		// A call deferred after Exit was runs before it.
		w.reportReentry(call, call.Fun, w.monitor)
		return false
	}
	// This may be our mutex under another name, such as a sync.Locker's.
	return !isMutex(w.monitor) || starter != nil || !w.mayUnlock(call, effect)
}

func (w *walk) assign(n ast.Node, p *path) bool {
	if w.reassigns(n, w.monitor) {
		return false
	}
	p.outcomeStale = p.outcomeStale || w.reassigns(n, place{root: w.outcome})
	targets, values := assignment(n)
	for i, value := range values {
		if w.monitor.within(w.placeOf(value)) {
			return false // The monitor has another name now.
		}
		if is[*ast.SelectorExpr](targets[i]) && w.holds(value, w.pointers) && !w.pointsInto(targets[i], w.pointers) {
			w.excused = true // A guard object has the state, and the duty with it.
		}
	}
	return true
}
