package migrate

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A round is the way through a loop from one Wait to the next. If it does nothing
// but test, then sleeping until one of its tests says to leave is the same as
// going round at every signal.
type round struct {
	loop          *ast.ForStmt
	wait          *ast.ExprStmt
	before, after []step // the Wait; the loop's own test comes first

	assigned  []*types.Var // the local variables that the steps set
	hasUpkeep bool         // it makes the Cond if there is none
}

// A step gives values to local variables, or tests whether to leave the round, or both.
type step struct {
	assign   *ast.AssignStmt
	isScoped bool // what assign declares ends with the step
	exit     *formula
	stmt     ast.Stmt // nil for the loop's own test
}

func (r *round) steps() []step { return slices.Concat(r.after, r.before) }

func exitOf(steps []step) (f *formula) {
	for _, s := range steps {
		f = join(token.LOR, f, s.exit)
	}
	return f
}

// readRound sets w.round, or gives a doubt.
func (w *wait) readRound() {
	call := w.callOf(w.sel)
	stmt, ok := w.parent[call].(*ast.ExprStmt)
	loop := around[*ast.ForStmt](w.source, stmt)
	if !ok || loop == nil || w.functionAround(loop) != w.functionAround(stmt) || !holds(loop.Body, stmt.Pos()) {
		w.noLoop()
		return
	}
	w.round = &round{loop: loop, wait: stmt}
	if loop.Cond != nil && w.info.Types[loop.Cond].Value == nil {
		w.round.before = append(w.round.before, step{exit: w.formulaOf(loop.Cond, false)})
		w.checkPure(loop.Cond)
	}
	w.descend(loop.Body)
	if loop.Post != nil {
		w.work(loop.Post)
	}
	switch {
	case w.doubt != "":
	case exitOf(w.round.steps()) == nil:
		w.noLoop()
	case exitOf(w.round.before) == nil:
		w.doubtf("the loop waits before it tests, so its meaning depends on the signal itself")
	}
	if w.doubt == "" {
		w.checkStale()
	}
	if w.doubt != "" {
		w.round = nil
	}
}

func (w *wait) noLoop() {
	w.doubtf("no loop tests a condition again after this Wait, so its meaning depends on the signal itself; count the events, and await a change of the count")
}

// work doubts a statement of the round that is no step, in the words that fit it best.
func (w *wait) work(stmt ast.Stmt) {
	if block := w.parent[w.round.wait]; block != w.round.loop.Body && stmt.Pos() > block.End() { // if empty { Wait }; take
		w.noLoop()
	}
	if targets, _ := assignment(stmt); len(targets) > 0 && is[*ast.Ident](targets[0]) && w.named(targets[0]) != nil && w.isTested(w.named(targets[0])) {
		w.doubtf("the loop tests %s, which %s refreshes; a condition would read the stale copy for ever, so test what it is copied from", w.text(targets[0]), w.where(stmt))
	}
	w.doubtf("the loop does more than test at each wake-up (%s), which an Await would skip", w.where(stmt))
}

func (w *wait) isTested(v *types.Var) bool {
	return slices.ContainsFunc(exitOf(w.round.steps()).leaves(), func(leaf *formula) bool { return slices.Contains(w.variablesIn(leaf.expr), v) })
}

func (w *wait) checkPure(n ast.Node) {
	e := w.effectOf(n)
	if e.reason != "" {
		w.doubtf("the test at %s %s; a condition must only read what the mutex guards%s", w.where(n), e.reason, remedyFor(e.reason))
	}
	for _, assumption := range e.assumed {
		addOnce(&w.assumed, assumption)
	}
}

// descend reads the statement that holds the Wait. It reports whether the round goes on below it.
func (w *wait) descend(stmt ast.Stmt) (goesOn bool) {
	r := w.round
	switch stmt := stmt.(type) {
	case *ast.ExprStmt:
		return true
	case *ast.BlockStmt:
		return w.descendList(stmt.List)
	case *ast.IfStmt:
		w.pass(stmt.Init, &r.before)
		w.checkPure(stmt.Cond)
		isInBody := holds(stmt.Body, r.wait.Pos())
		r.before = append(r.before, step{exit: w.formulaOf(stmt.Cond, !isInBody), stmt: stmt})
		if isInBody {
			return w.descend(stmt.Body)
		}
		return w.descend(stmt.Else)
	case *ast.SwitchStmt:
		w.pass(stmt.Init, &r.before)
		for _, b := range w.branches(stmt) {
			if slices.ContainsFunc(b.body, func(s ast.Stmt) bool { return holds(s, r.wait.Pos()) }) {
				if b.test != nil {
					r.before = append(r.before, step{exit: b.test.not(), stmt: stmt})
				}
				return w.descendList(b.body)
			}
			r.before = append(r.before, step{exit: b.test, stmt: stmt})
		}
	case *ast.SelectStmt:
		w.checkSelect(stmt)
	}
	w.noLoop()
	return false
}

func (w *wait) checkSelect(stmt *ast.SelectStmt) {
	for _, clause := range stmt.Body.List {
		if comm := clause.(*ast.CommClause).Comm; comm != nil {
			for n := range ast.Preorder(comm) {
				if call, ok := n.(*ast.CallExpr); ok {
					w.checkPure(call)
				}
			}
		}
	}
	w.checkPure(stmt)
}

func (w *wait) descendList(list []ast.Stmt) (goesOn bool) {
	r := w.round
	i := slices.IndexFunc(list, func(s ast.Stmt) bool { return holds(s, r.wait.Pos()) })
	for _, stmt := range list[:i] {
		w.pass(stmt, &r.before)
	}
	if !w.descend(list[i]) {
		return false
	}
	for _, stmt := range list[i+1:] {
		if jump, ok := stmt.(*ast.BranchStmt); ok && jump.Tok == token.CONTINUE && w.targetOfJump(jump) == r.loop {
			return false
		}
		if w.leaves([]ast.Stmt{stmt}, false) {
			w.noLoop()
		}
		w.pass(stmt, &r.after)
	}
	return true
}

// pass adds the step for a statement that the round runs through.
func (w *wait) pass(stmt ast.Stmt, steps *[]step) {
	if stmt == nil || w.doubt != "" || is[*ast.EmptyStmt](stmt) {
		return
	}
	if w.cond != nil && w.isUpkeep(w.cond, stmt, false) {
		w.round.hasUpkeep = true
		return
	}
	isAfter := steps == &w.round.after
	s := step{stmt: stmt}
	var init ast.Stmt
	switch stmt := stmt.(type) {
	case *ast.DeclStmt:
		if w.isPure(stmt) {
			*steps = append(*steps, s) // checkStale finds a test that needs it.
			return
		}
	case *ast.AssignStmt:
		if s.assign = w.localAssignment(stmt, isAfter); s.assign != nil {
			*steps = append(*steps, s)
			return
		}
	case *ast.SelectStmt:
		w.checkSelect(stmt)
	case *ast.IfStmt:
		init = stmt.Init
	case *ast.SwitchStmt:
		init = stmt.Init
	}
	if init != nil {
		if s.assign, s.isScoped = w.localAssignment(init, isAfter), true; s.assign == nil {
			w.work(init)
		}
	}
	s.exit = w.exitFrom(stmt, init, isAfter)
	*steps = append(*steps, s)
}

// localAssignment returns stmt if it only sets variables that no other goroutine sees.
func (w *wait) localAssignment(stmt ast.Stmt, isAfter bool) *ast.AssignStmt {
	assign, ok := stmt.(*ast.AssignStmt)
	if !ok || assign.Tok != token.DEFINE && (assign.Tok != token.ASSIGN || isAfter) {
		return nil
	}
	for i, target := range assign.Lhs {
		v := w.named(target)
		if !is[*ast.Ident](target) || v != nil && (isGlobal(v) || w.functionAround(w.names[v]) != w.functionAround(stmt) || w.isCaptured(v) || w.leaks(v, false)) {
			return nil
		}
		// The condition declares its own copy, which must get the same type.
		if v != nil && w.info.Defs[target.(*ast.Ident)] == nil && !w.keepsType(assign, i) {
			return nil
		}
	}
	for _, target := range assign.Lhs {
		if v := w.named(target); v != nil {
			addOnce(&w.round.assigned, v)
		}
	}
	for _, value := range assign.Rhs {
		w.checkPure(value)
	}
	return assign
}

func (w *wait) keepsType(assign *ast.AssignStmt, i int) bool {
	want := w.info.TypeOf(assign.Lhs[i])
	if len(assign.Lhs) == len(assign.Rhs) {
		return types.Identical(w.info.TypeOf(assign.Rhs[i]), want) && (w.constantOf(assign.Rhs[i]) == nil || is[*types.Basic](want) && hasInfo(want, types.IsBoolean))
	}
	tuple, ok := w.info.TypeOf(assign.Rhs[0]).(*types.Tuple)
	return ok && types.Identical(types.Default(tuple.At(i).Type()), want)
}

// A branch is taken if its test holds and no earlier one did. A nil test always holds.
type branch struct {
	test *formula
	body []ast.Stmt
}

// branches returns those of an if or a switch, in the order in which they are tried.
func (w *wait) branches(stmt ast.Stmt) (list []branch) {
	if s, ok := stmt.(*ast.IfStmt); ok {
		w.checkPure(s.Cond)
		list = append(list, branch{w.formulaOf(s.Cond, true), s.Body.List})
		if block, ok := s.Else.(*ast.BlockStmt); ok {
			list = append(list, branch{body: block.List})
		} else if s.Else != nil {
			list = append(list, branch{body: []ast.Stmt{s.Else}})
		}
		return list
	}
	s := stmt.(*ast.SwitchStmt)
	if s.Tag != nil {
		w.checkPure(s.Tag)
	}
	var last []branch
	for _, clause := range s.Body.List {
		clause := clause.(*ast.CaseClause)
		b := branch{body: clause.Body}
		for _, e := range clause.List {
			w.checkPure(e)
			if s.Tag != nil {
				e = &ast.BinaryExpr{X: s.Tag, Op: token.EQL, Y: e}
			}
			b.test = join(token.LOR, b.test, w.formulaOf(e, true))
		}
		if n := len(b.body); n > 0 && is[*ast.BranchStmt](b.body[n-1]) && b.body[n-1].(*ast.BranchStmt).Tok == token.FALLTHROUGH {
			w.doubtf("%s falls through, so the cases do not say when the loop waits", w.where(b.body[n-1]))
		}
		if b.test == nil {
			last = append(last, b)
		} else {
			list = append(list, b)
		}
	}
	return append(list, last...)
}

// exitFrom returns the formula under which the statement leaves the round. Otherwise
// it must do nothing, except for its init statement if that is handled already.
func (w *wait) exitFrom(stmt, handled ast.Stmt, isAfter bool) (exit *formula) {
	var init ast.Stmt
	switch stmt := stmt.(type) {
	case *ast.IfStmt:
		init = stmt.Init
	case *ast.SwitchStmt:
		init = stmt.Init
	default:
		w.work(stmt)
		return nil
	}
	if init != handled {
		w.work(init)
	}
	var others []*formula // that no earlier branch was taken
	for _, b := range w.branches(stmt) {
		taken := slices.Clone(others)
		if b.test != nil {
			taken = append(taken, b.test)
			others = append(others, b.test.not())
		}
		if !w.leaves(b.body, isAfter) {
			var inner *formula
			for _, s := range b.body {
				inner = join(token.LOR, inner, w.exitFrom(s, nil, isAfter))
			}
			taken = append(taken, inner)
		} else if len(taken) == 0 {
			w.noLoop()
		}
		exit = join(token.LOR, exit, join(token.LAND, taken...))
	}
	return exit
}

// leaves reports whether no path through the statements goes on in this round of
// the loop. If forGood is set, none may come back to the loop either.
func (w *wait) leaves(list []ast.Stmt, forGood bool) bool {
	if len(list) == 0 {
		return false
	}
	loop := w.round.loop
	for _, stmt := range list {
		for n := range ast.Preorder(stmt) {
			jump, ok := n.(*ast.BranchStmt)
			if !ok || w.functionAround(jump) != w.functionAround(loop) {
				continue
			}
			target := w.targetOfJump(jump)
			isWithin := list[0].Pos() <= target.Pos() && target.End() <= list[len(list)-1].End()
			isLastBreak := jump.Tok == token.BREAK && holds(target, loop.Pos()) && !w.isInLoop(target)
			if !isWithin && (holds(loop.Body, target.Pos()) || forGood && !isLastBreak) {
				return false
			}
		}
	}
	switch last := list[len(list)-1].(type) {
	case *ast.ReturnStmt, *ast.BranchStmt:
		return true
	case *ast.ExprStmt:
		call, ok := last.X.(*ast.CallExpr)
		return ok && !w.returns(call)
	case *ast.BlockStmt:
		return w.leaves(last.List, forGood)
	case *ast.IfStmt:
		return last.Else != nil && w.leaves(last.Body.List, forGood) && w.leaves([]ast.Stmt{last.Else}, forGood)
	}
	return false
}

// isInLoop reports whether its function can run n more than once.
func (s *source) isInLoop(n ast.Node) bool {
	f := s.functionAround(n)
	for outer := s.parent[n]; outer != f.node; outer = s.parent[outer] {
		if is[*ast.ForStmt](outer) || is[*ast.RangeStmt](outer) {
			return true
		}
	}
	for inner := range ast.Preorder(f.body) {
		if jump, ok := inner.(*ast.BranchStmt); ok && jump.Tok == token.GOTO {
			return true
		}
	}
	return false
}

// targetOfJump returns the statement that is left, continued or gone to.
func (s *source) targetOfJump(jump *ast.BranchStmt) ast.Node {
	if jump.Label != nil {
		return s.parent[s.names[s.info.Uses[jump.Label]]].(*ast.LabeledStmt).Stmt
	}
	for n := s.parent[jump]; ; n = s.parent[n] {
		switch n.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			return n
		case *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
			if jump.Tok != token.CONTINUE {
				return n
			}
		}
	}
}

// variablesIn returns the variables that n uses, other than fields.
func (s *source) variablesIn(n ast.Node) (list []*types.Var) {
	for inner := range ast.Preorder(n) {
		if id, ok := inner.(*ast.Ident); ok {
			if v, ok := s.info.Uses[id].(*types.Var); ok && !v.IsField() {
				addOnce(&list, v)
			}
		}
	}
	return list
}

// checkStale doubts a round that carries a value over from the one before.
func (w *wait) checkStale() {
	r := w.round
	var fresh []*types.Var
	check := func(n ast.Node) {
		for _, v := range w.variablesIn(n) {
			if !slices.Contains(fresh, v) && (slices.Contains(r.assigned, v) || holds(r.loop.Body, v.Pos()) && !holds(n, v.Pos())) {
				w.doubtf("the loop uses %s from before the Wait; a condition would read the stale copy for ever, so test what it is copied from", v.Name())
			}
		}
	}
	for _, s := range r.steps() {
		if s.assign != nil {
			for _, value := range s.assign.Rhs {
				check(value)
			}
			for _, target := range s.assign.Lhs {
				fresh = append(fresh, w.named(target))
			}
			isOuter := func(e ast.Expr) bool { return w.named(e) != nil && !holds(r.loop.Body, w.named(e).Pos()) }
			isTested := func(e ast.Expr) bool { return w.isTested(w.named(e)) }
			if slices.ContainsFunc(s.assign.Lhs, isOuter) && !slices.ContainsFunc(s.assign.Lhs, isTested) && w.constantOf(s.assign.Rhs[0]) == nil {
				w.work(s.assign) // It records something at each wake-up.
			}
		}
		for _, leaf := range s.exit.leaves() {
			check(leaf.expr)
		}
	}
}

func remedyFor(reason string) string {
	switch {
	case strings.HasSuffix(reason, "reads a context"), strings.HasSuffix(reason, "reads the clock"):
		return ", so use AwaitContext, or call Recheck in the signal's place"
	case strings.HasSuffix(reason, "uses a channel"):
		return ", so keep the fact in a field, or call Recheck in the signal's place"
	}
	return ""
}
