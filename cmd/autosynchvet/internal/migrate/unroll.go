package migrate

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// An exit is a way out of a loop that has become straight code.
type exit struct {
	test  *formula
	stmt  *ast.IfStmt // nil for the loop's own test
	body  string      // without its break
	ends  bool        // the body returns or panics
	notes []string    // the comments above it
}

// unroll returns the lines that replace the whole loop, if it has one of the plain
// shapes. After the Await one of the loop's tests holds, so the loop would not go
// round again, and the last test need not be made.
func (r *rewrite) unroll(w *wait) (lines []string, ok bool) {
	loop := w.round.loop
	if loop.Init != nil || statementsOf(r.parent[loop]) == nil || w.round.hasUpkeep && !w.cond.goes() {
		return nil, false
	}
	exits, ok := r.exitsOf(w)
	if !ok {
		return nil, false
	}
	after := len(w.round.after)
	if after > 0 && (len(w.round.before) != 1 || exits[0].stmt != nil) {
		return nil, false
	}

	var rest []string
	if after > 0 {
		rest, ok = r.chain(exits[1:], false)
	} else if rest, ok = r.chain(exits, true); ok && len(rest) > 0 {
		last := exits[len(exits)-1].stmt
		ok = last == nil || r.canUnwrap(last, loop)
	}
	if !ok {
		return nil, false
	}

	// A comment that has not come along with its statement goes above the Await.
	kept, await := strings.Join(rest, "\n"), w.await()
	for _, group := range r.comments(loop.Pos(), loop.End()) {
		switch text := r.text(group); {
		case strings.Contains(kept, text), strings.Contains(await, text):
		case r.line(group.Pos()) == r.line(w.sel.Pos()) && len(group.List) == 1 && !strings.Contains(await, "\n"):
			await += " " + text
		default:
			lines = append(lines, text)
		}
	}
	lines = append(append(lines, await), rest...)
	if after > 0 {
		lines = slices.Concat([]string{"if " + r.text(loop.Cond) + " {"}, lines, []string{"}"})
	}
	return lines, true
}

// exitsOf returns the loop's exits in the order of the source, if the loop has nothing else.
func (r *rewrite) exitsOf(w *wait) (exits []exit, ok bool) {
	loop := w.round.loop
	from := loop.Body.Lbrace
	list := loop.Body.List
	if r.waitsOrBreaks(w) {
		return nil, true
	}
	for _, s := range slices.Concat(w.round.before, w.round.after) {
		stmt, _ := s.stmt.(*ast.IfStmt)
		switch {
		case s.stmt == nil:
			exits = append(exits, exit{test: s.exit})
			continue
		case s.assign != nil && s.stmt == ast.Stmt(s.assign) && s.assign.Tok == token.DEFINE:
			continue // chain and canUnwrap see to it that nothing needs it.
		case stmt == nil || stmt.Else != nil || !slices.Contains(list, s.stmt) || holds(stmt, w.round.wait.Pos()) || s.assign != nil && s.assign.Tok != token.DEFINE:
			return nil, false
		}
		e := exit{test: s.exit, stmt: stmt}
		if e.body, e.ends, ok = r.bodyOf(stmt, loop); !ok {
			return nil, false
		}
		if i := slices.Index(list, s.stmt); i > 0 {
			from = list[i-1].End()
		}
		for _, group := range r.comments(from, stmt.Pos()) {
			if r.isFirstOnLine(group.Pos()) {
				e.notes = append(e.notes, r.text(group))
			}
		}
		exits = append(exits, e)
	}
	return exits, slices.Contains(list, ast.Stmt(w.round.wait))
}

// waitsOrBreaks recognizes "for { if test { Wait } else { break } }".
func (r *rewrite) waitsOrBreaks(w *wait) bool {
	list := w.round.loop.Body.List
	stmt, ok := list[0].(*ast.IfStmt)
	if !ok || len(list) > 1 || len(w.round.after) > 0 || len(stmt.Body.List) > 1 || len(statementsOf(stmt.Else)) != 1 || stmt.Init != nil && !r.isPure(stmt.Init) {
		return false
	}
	jump, ok := statementsOf(stmt.Else)[0].(*ast.BranchStmt)
	return ok && jump.Tok == token.BREAK && jump.Label == nil && r.parent[w.round.wait] == stmt.Body
}

// bodyOf requires the body to end in a return, a panic or its only jump to the loop, which is a break.
func (r *rewrite) bodyOf(stmt *ast.IfStmt, loop *ast.ForStmt) (body string, ends, ok bool) {
	if len(stmt.Body.List) == 0 {
		return "", false, false
	}
	last, end := stmt.Body.List[len(stmt.Body.List)-1], stmt.Body.Rbrace
	for n := range ast.Preorder(stmt.Body) {
		if jump, isJump := n.(*ast.BranchStmt); isJump && r.targetOfJump(jump) == loop && (n != last || jump.Tok != token.BREAK) {
			return "", false, false
		}
	}
	switch last := last.(type) {
	case *ast.ReturnStmt:
		ends = true
	case *ast.ExprStmt:
		call, isCall := last.X.(*ast.CallExpr)
		if ends = isCall && r.calleeName(call) == "panic"; !ends {
			return "", false, false
		}
	case *ast.BranchStmt:
		if ends = r.targetOfJump(last) != loop; !ends {
			end = last.Pos()
		}
	default:
		return "", false, false
	}
	return strings.TrimSpace(r.render(stmt.Body.Lbrace+1, end)), ends, true
}

// chain returns the code that takes the first exit whose test holds. If isCertain is set, one does.
func (r *rewrite) chain(exits []exit, isCertain bool) (lines []string, ok bool) {
	if len(exits) == 0 {
		return nil, true
	}
	e := exits[0]
	rest, ok := r.chain(exits[1:], isCertain)
	isEmpty := e.stmt == nil || !e.ends && !slices.ContainsFunc(e.stmt.Body.List[:len(e.stmt.Body.List)-1], func(s ast.Stmt) bool { return !r.isRemoved(s) })
	if !ok || isEmpty && len(rest) == 0 {
		return nil, ok
	}
	if e.stmt != nil && r.needsLoopVariable(e.stmt, len(exits) == 1 && isCertain) {
		return nil, false
	}
	if len(exits) == 1 && isCertain {
		return append(e.notes, e.body), true
	}

	head := "if "
	if e.stmt != nil && e.stmt.Init != nil {
		head += r.text(e.stmt.Init) + "; "
	}
	switch {
	case e.stmt == nil:
		return slices.Concat([]string{head + r.text(r.parent[r.parent[exits[1].stmt]].(*ast.ForStmt).Cond) + " {"}, rest, []string{"}"}), true
	case e.ends:
		return slices.Concat(e.notes, []string{r.show(e.stmt)}, rest), true
	case e.stmt.Init != nil && len(rest) > 0: // What it declares could hide a name from the rest.
		return nil, false
	case isEmpty:
		return slices.Concat(e.notes, []string{head + r.print(e.test.not(), false) + " {"}, rest, []string{"}"}), true
	}
	lines = slices.Concat(e.notes, []string{head + r.text(e.stmt.Cond) + " {", e.body})
	if len(rest) > 0 {
		lines = slices.Concat(lines, []string{"} else {"}, rest)
	}
	return append(lines, "}"), true
}

// needsLoopVariable reports whether what is kept of an exit uses a variable that the loop declares elsewhere.
func (r *rewrite) needsLoopVariable(stmt *ast.IfStmt, onlyBody bool) bool {
	var kept ast.Node = stmt
	if onlyBody {
		kept = stmt.Body
	}
	return slices.ContainsFunc(r.variablesIn(kept), func(v *types.Var) bool { return holds(r.parent[stmt], v.Pos()) && !holds(kept, v.Pos()) })
}

// canUnwrap reports whether the statements of the body can stand in the block around the loop.
func (r *rewrite) canUnwrap(stmt *ast.IfStmt, loop *ast.ForStmt) bool {
	outer := r.info.Scopes[loop].Parent()
	for _, name := range r.info.Scopes[stmt.Body].Names() {
		if outer.Lookup(name) != nil {
			return false
		}
		list := statementsOf(r.parent[loop])
		if slices.ContainsFunc(list[slices.Index(list, ast.Stmt(loop))+1:], func(s ast.Stmt) bool { return r.hasIdentifier(s, name) }) {
			return false
		}
	}
	return true
}
