package migrate

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// sweep replaces the waits. It removes the Conds that go, and what was there only for
// them: the tests around their signals, and the variables and functions that nothing else needs.
func (r *rewrite) sweep(waits []*wait) {
	for r.findDead() {
	}
	for _, file := range r.files {
		// An outer edit is made from the inner ones, so those come first.
		var nodes []ast.Node
		ast.Inspect(file, func(n ast.Node) bool {
			if n != nil {
				nodes = append(nodes, n)
			}
			return n != nil && !r.isRemoved(n)
		})
		for _, n := range slices.Backward(nodes) {
			if r.isRemoved(n) {
				r.removeWhole(n)
			} else {
				r.trim(n)
			}
			for _, w := range waits {
				switch n {
				case w.round.wait:
					r.replace(n, w.await())
				case w.round.loop:
					r.replace(r.replacement(w))
				}
			}
		}
	}
}

func (r *rewrite) removeWhole(n ast.Node) {
	if stmt, ok := r.parent[n].(*ast.IfStmt); ok {
		switch n {
		case stmt.Else:
			r.edits = append(r.edits, edit{stmt.Body.End(), n.End(), strings.TrimSuffix("\n"+r.commentsToKeep(stmt.Body.End(), n.End()), "\n")})
		case stmt.Init:
			r.edits = append(r.edits, edit{n.Pos(), stmt.Cond.Pos(), ""})
		}
		return
	}
	r.remove(n, is[*ast.FuncDecl](n))
}

// findDead reports whether it found more variables or functions that go.
func (r *rewrite) findDead() (found bool) {
	isSwept := func(use ast.Expr) bool {
		for n := ast.Node(use); n != nil; n = r.parent[n] {
			if e, ok := n.(ast.Expr); ok && r.dropped[e] || r.isRemoved(n) {
				return true
			}
		}
		return false
	}
	var candidates []types.Object
	consider := func(n ast.Node) {
		for inner := range ast.Preorder(n) {
			if id, ok := inner.(*ast.Ident); ok && r.info.Uses[id] != nil {
				addOnce(&candidates, origin(r.info.Uses[id]))
			}
		}
	}
	for n := range r.nodes() {
		if e, ok := n.(ast.Expr); ok && r.dropped[e] || r.isRemoved(n) {
			consider(n)
		}
		if call, ok := n.(*ast.CallExpr); ok && r.idleOnce(call) != nil {
			r.dead[r.idleOnce(call)] = true
		}
	}
	for _, obj := range candidates {
		v, ok := obj.(*types.Var)
		if !ok || r.dead[v] || v.Kind() != types.LocalVar || slices.ContainsFunc(r.conds, func(c *cond) bool { return c.v == v || c.route.root == v }) ||
			slices.ContainsFunc(r.uses[v], func(use ast.Expr) bool { return !r.isAssigned(use) && !isSwept(use) }) {
			continue
		}
		r.dead[v], found = true, true
		for _, value := range r.stores[v] {
			if value != nil && r.isPure(value) {
				r.dropped[value] = true
			}
		}
	}

	var setups []*setup
	for _, mu := range r.mutexes {
		for _, c := range mu.conds {
			if slices.ContainsFunc(mu.conds, (*cond).hasMoving) && c.hasMoving() {
				setups = append(setups, c.setups...)
			}
		}
	}
	isReplaced := func(use ast.Expr) bool {
		return slices.ContainsFunc(setups, func(s *setup) bool { return s.maker != nil && holds(s.value, use.Pos()) && r.isEdited(s.value) })
	}
	for _, f := range r.functions {
		if f.object == nil || r.deadFuncs[f] || f.object.Exported() || f.object.Name() == "main" || r.ignored.declares(f.object.Name()) {
			continue
		}
		uses := r.references(f)
		isMaker := slices.ContainsFunc(setups, func(s *setup) bool { return s.maker == f })
		isUnused := isMaker && !slices.ContainsFunc(uses, func(use ast.Expr) bool { return !isSwept(use) && !isReplaced(use) })
		isIdle := r.isHollow(f.body) && (!f.isEntry || f.object.Name() == "init" && f.signature.Recv() == nil) &&
			!slices.ContainsFunc(uses, func(use ast.Expr) bool {
				call, _ := r.parent[use].(*ast.CallExpr)
				return !r.isPlainCall(r.callOf(use)) && (call == nil || r.idleOnce(call) == nil)
			})
		if isUnused || isIdle {
			r.deadFuncs[f], found = true, true
		}
	}
	return found
}

func (r *rewrite) isEdited(n ast.Node) bool {
	return slices.ContainsFunc(r.edits, func(e edit) bool { return e.start <= n.Pos() && n.End() <= e.end })
}

// isPlainCall reports whether the call is a statement of a block, and its operands do nothing.
func (r *rewrite) isPlainCall(call *ast.CallExpr) bool {
	if call == nil || statementsOf(r.parent[r.parent[call]]) == nil || is[*ast.AssignStmt](r.parent[call]) || is[*ast.ReturnStmt](r.parent[call]) {
		return false
	}
	if method := r.methodOf(call); method != nil && !r.isPure(method.X) {
		return false
	}
	return !slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return !r.isPure(arg) })
}

// isRemoved reports whether all of n goes.
func (r *rewrite) isRemoved(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.FuncDecl:
		return r.deadFuncs[r.function[n]]
	case *ast.Field:
		if len(n.Names) == 0 {
			return slices.ContainsFunc(r.gone, func(c *cond) bool {
				return r.dead[c.v] && holds(n, c.v.Pos()) && around[*ast.Field](r.source, r.names[c.v]) == n
			})
		}
		return !slices.ContainsFunc(n.Names, func(id *ast.Ident) bool { return !r.dead[r.named(id)] })
	case *ast.GenDecl:
		return len(n.Specs) > 0 && !slices.ContainsFunc(n.Specs, func(spec ast.Spec) bool { return !r.isRemoved(spec) })
	case *ast.DeclStmt:
		return r.isRemoved(n.Decl)
	case *ast.ValueSpec, *ast.AssignStmt:
		targets, values := r.remaining(n)
		return len(targets) == 0 && len(values) == 0
	case *ast.KeyValueExpr:
		return r.dropped[n.Value] || r.isEmptied(n)
	case ast.Expr:
		return r.dropped[n] && is[*ast.CompositeLit](r.parent[n])
	case *ast.ExprStmt:
		call, ok := n.X.(*ast.CallExpr)
		return ok && (r.isIdleCall(call) || r.isIdleLocking(n))
	case *ast.DeferStmt:
		return r.isIdleCall(n.Call) || r.isIdleLocking(n)
	case *ast.GoStmt:
		return r.isIdleCall(n.Call)
	case *ast.BlockStmt:
		parent, isBranch := r.parent[n].(*ast.IfStmt)
		return (isBranch && parent.Else == ast.Stmt(n) || statementsOf(r.parent[n]) != nil) && r.isHollow(n)
	case *ast.IfStmt:
		return r.isHollow(n.Body) && (n.Else == nil || r.isRemoved(n.Else)) && r.isPure(n.Cond) && (n.Init == nil || r.isPure(n.Init))
	case *ast.SwitchStmt:
		all := new(ast.BlockStmt)
		for _, clause := range n.Body.List {
			all.List = append(all.List, statementsOf(clause)...)
		}
		return n.Init == nil && r.isHollow(all) && (n.Tag == nil || r.isPure(n.Tag)) && !slices.ContainsFunc(n.Body.List, func(clause ast.Stmt) bool {
			return slices.ContainsFunc(clause.(*ast.CaseClause).List, func(e ast.Expr) bool { return !r.isPure(e) })
		})
	case *ast.RangeStmt:
		t := r.info.TypeOf(n.X)
		return r.isHollow(n.Body) && n.Tok != token.ASSIGN && r.isPure(n.X) && !isChannel(t) && !isFunc(t)
	}
	return false
}

// isEmptied recognizes "window: window{cond: newCond()}", which would be left to spell out a zero value.
func (r *rewrite) isEmptied(pair *ast.KeyValueExpr) bool {
	literal, ok := pair.Value.(*ast.CompositeLit)
	field, t := r.destination(pair.Value)
	return ok && field != nil && is[*types.Struct](underlying(t)) && len(literal.Elts) > 0 &&
		!slices.ContainsFunc(literal.Elts, func(e ast.Expr) bool { return !r.isRemoved(e) })
}

// isHollow reports whether the block has statements, and all of them go.
func (r *rewrite) isHollow(block *ast.BlockStmt) bool {
	return len(block.List) > 0 && !slices.ContainsFunc(block.List, func(s ast.Stmt) bool { return !r.isRemoved(s) })
}

func (r *rewrite) isIdleCall(call *ast.CallExpr) bool {
	if literal, ok := call.Fun.(*ast.FuncLit); ok {
		return r.isHollow(literal.Body) && r.isPlainCall(call)
	}
	if c := r.signalled(call); c != nil {
		return slices.Contains(r.gone, c) && r.isPlainCall(call)
	}
	return len(r.deadFuncs) > 0 && r.deadFuncs[r.functionOf(call.Fun)] || r.idleOnce(call) != nil
}

// idleOnce returns the sync.Once if the call is its Do, and it has been used only to set up a Cond that goes.
func (r *rewrite) idleOnce(call *ast.CallExpr) *types.Var {
	if r.methodOf(call) == nil || r.methodOf(call).Sel.Name != "Do" || r.calleeName(call) != "sync.Once.Do" {
		return nil
	}
	once := r.receiver(r.methodOf(call)).last()
	if once == nil || once.Exported() || once.Kind() == types.ParamVar || r.ignored.mentioning(once, nil) != "" {
		return nil
	}
	if slices.ContainsFunc(r.uses[once], func(use ast.Expr) bool {
		do := r.callOf(r.parent[use])
		if do == nil || !is[*ast.SelectorExpr](r.parent[use]) || !r.isPlainCall(do) {
			return true
		}
		f := r.functionOf(do.Args[0])
		return f == nil || holds(f.body, do.Pos()) || !r.isHollow(f.body)
	}) {
		return nil
	}
	return once
}

// isIdleLocking reports whether the statement locks or unlocks for a critical section in which nothing is left.
func (r *rewrite) isIdleLocking(stmt ast.Stmt) bool {
	receiver := "" // the same for all
	method := func(stmt ast.Stmt) string {
		call, prefix := (*ast.CallExpr)(nil), ""
		switch stmt := stmt.(type) {
		case *ast.ExprStmt:
			call, _ = stmt.X.(*ast.CallExpr)
		case *ast.DeferStmt:
			call, prefix = stmt.Call, "defer "
		}
		if call == nil || r.methodOf(call) == nil || !strings.HasSuffix(r.methodOf(call).Sel.Name, "ock") {
			return ""
		}
		for _, c := range r.gone {
			if r.lockCall(c.mutex, call) != "" {
				if receiver = cmp.Or(receiver, r.text(r.methodOf(call).X)); receiver != r.text(r.methodOf(call).X) {
					return "another"
				}
				return prefix + strings.TrimPrefix(r.lockCall(c.mutex, call), "R")
			}
		}
		return ""
	}
	if method(stmt) == "" {
		return false
	}
	list := statementsOf(r.parent[stmt])
	first := slices.Index(list, stmt)
	for first >= 0 && method(list[first]) != "Lock" {
		first--
	}
	if first < 0 || first+2 >= len(list) {
		return false
	}
	section := list[first+1:]
	end := slices.IndexFunc(section, func(s ast.Stmt) bool { return method(s) != "" })
	switch {
	case end == 0 && method(section[0]) == "defer Unlock" && r.function[r.parent[r.parent[stmt]]] != nil:
		section = section[1:]
	case end > 0 && method(section[end]) == "Unlock" && stmt.Pos() <= section[end].Pos():
		section = section[:end]
	default:
		return false
	}
	return !slices.ContainsFunc(section, func(s ast.Stmt) bool { return method(s) != "" || !r.isRemoved(s) })
}

// remaining returns the targets and values of an assignment or declaration that do not go.
func (r *rewrite) remaining(n ast.Node) (targets, values []ast.Expr) {
	targets, values = assignment(n)
	if len(targets) != len(values) {
		if is[*ast.ValueSpec](n) && len(values) == 0 {
			return slices.DeleteFunc(targets, func(e ast.Expr) bool { return r.dead[r.named(e)] }), nil
		}
		return targets, values
	}
	var keptTargets, keptValues []ast.Expr
	for i, value := range values {
		if !r.dropped[value] {
			keptTargets, keptValues = append(keptTargets, targets[i]), append(keptValues, value)
		}
	}
	return keptTargets, keptValues
}

// trim removes the parts of n that go.
func (r *rewrite) trim(n ast.Node) {
	list := func(list []ast.Expr) string {
		var parts []string
		for _, e := range list {
			parts = append(parts, r.show(e))
		}
		return strings.Join(parts, ", ")
	}
	replaceList := func(old, kept []ast.Expr) {
		if len(kept) < len(old) {
			r.edits = append(r.edits, edit{old[0].Pos(), old[len(old)-1].End(), list(kept)})
		}
	}
	switch n := n.(type) {
	case *ast.Field:
		var names []ast.Expr
		for _, id := range n.Names {
			names = append(names, id)
		}
		replaceList(names, slices.DeleteFunc(slices.Clone(names), func(e ast.Expr) bool { return r.dead[r.named(e)] }))
	case *ast.ValueSpec, *ast.AssignStmt:
		targets, values := assignment(n)
		keptTargets, keptValues := r.remaining(n)
		declares := false
		for _, target := range keptTargets {
			if id, ok := target.(*ast.Ident); ok && r.dead[r.named(id)] {
				r.replace(id, "_")
			} else if ok && id.Name != "_" && r.info.Defs[id] != nil {
				declares = true
			}
		}
		if assign, ok := n.(*ast.AssignStmt); ok && assign.Tok == token.DEFINE && !declares && !is[*ast.TypeSwitchStmt](r.parent[n]) {
			r.edits = append(r.edits, edit{assign.TokPos, assign.TokPos + 2, "="})
		}
		replaceList(targets, keptTargets)
		replaceList(values, keptValues)
	case *ast.IfStmt:
		if block, ok := n.Else.(*ast.BlockStmt); ok && r.isHollow(n.Body) && !r.isHollow(block) {
			r.edits = append(r.edits, edit{n.Cond.Pos(), block.Pos(), r.print(r.formulaOf(n.Cond, false), false) + " "})
			if kept := r.commentsToKeep(n.Body.Pos(), block.Pos()); kept != "" && statementsOf(r.parent[n]) != nil {
				r.insert(n.Pos(), kept)
			}
		} else if r.isHollow(n.Body) && (n.Else == nil || r.isRemoved(n.Else)) {
			r.keepEffect(n)
		}
	case *ast.BlockStmt:
		r.foldReturn(n)
	}
}

// keepEffect reduces an if that has nothing left in it to its init statement or its call.
func (r *rewrite) keepEffect(stmt *ast.IfStmt) {
	test := r.formulaOf(stmt.Cond, true)
	init, isAssign := stmt.Init.(*ast.AssignStmt)
	keep := func(n ast.Node) { r.replace(stmt, r.commentsToKeep(stmt.Body.Pos(), stmt.End())+r.show(n)) }
	switch {
	case statementsOf(r.parent[stmt]) == nil:
	case stmt.Init == nil && is[*ast.CallExpr](test.expr):
		keep(test.expr)
	case stmt.Init == nil || !r.isPure(stmt.Cond):
	case !isAssign || init.Tok != token.DEFINE:
		keep(stmt.Init)
	case len(init.Rhs) == 1 && is[*ast.CallExpr](init.Rhs[0]):
		keep(init.Rhs[0])
	}
}

// foldReturn turns "q := &Queue{}; q.cond = ...; return q" into "return &Queue{}".
func (r *rewrite) foldReturn(block *ast.BlockStmt) {
	last := len(block.List) - 1
	if last < 2 || !is[*ast.ReturnStmt](block.List[last]) || !r.isRemoved(block.List[last-1]) {
		return
	}
	first := last - 1
	for first > 0 && r.isRemoved(block.List[first]) {
		first--
	}
	ret := block.List[last].(*ast.ReturnStmt)
	define, ok := block.List[first].(*ast.AssignStmt)
	if !ok || define.Tok != token.DEFINE || len(define.Lhs) != 1 || r.isRemoved(define) || len(ret.Results) != 1 || r.named(ret.Results[0]) != r.named(define.Lhs[0]) {
		return
	}
	if strings.Trim(r.render(define.End(), ret.Pos()), gap+" \t\r\n;") == "" {
		r.edits = append(r.edits, edit{define.Pos(), ret.End(), "return " + r.show(define.Rhs[0])})
	}
}
