package migrate

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

// A rewrite collects the edits that move some of the waits.
type rewrite struct {
	*migration
	edits   []edit
	problem string // why it cannot be done

	retyped   map[*types.Var]bool
	gone      []*cond
	dropped   map[ast.Expr]bool   // values that go, with what they are assigned to
	dead      map[*types.Var]bool // variables that go
	deadFuncs map[*function]bool
}

func (m *migration) newRewrite() *rewrite {
	return &rewrite{
		migration: m,
		retyped:   make(map[*types.Var]bool),
		dropped:   make(map[ast.Expr]bool),
		dead:      make(map[*types.Var]bool),
		deadFuncs: make(map[*function]bool),
	}
}

func (c *cond) hasMoving() bool { return slices.ContainsFunc(c.waits, (*wait).moves) }

// move makes the edits for the mutexes, from the inside out.
func (r *rewrite) move(mutexes []*mutex) {
	for _, mu := range mutexes {
		for _, c := range mu.conds {
			if c.goes() {
				r.gone = append(r.gone, c)
			}
		}
	}
	for _, mu := range mutexes {
		r.retype(mu)
		for _, c := range mu.conds {
			isHolder := slices.ContainsFunc(mu.conds, func(other *cond) bool { return other.route.holder == c && other.hasMoving() })
			if c.hasMoving() || isHolder {
				r.renameLocks(c)
			}
			if isHolder {
				r.declareBeside(c)
			} else if c.goes() {
				r.drop(c)
			}
			for _, s := range c.setups {
				if lender := r.lenderOf(s); lender != nil && lender.goes() && !c.goes() {
					keepFirst(&r.problem, "%s stays, and has its mutex from %s (%s)", c.v.Name(), lender.v.Name(), r.where(s.value))
				}
				if s.stopover != nil && c.goes() {
					r.dead[s.stopover], r.dropped[r.stores[s.stopover][0]] = true, true
				}
			}
		}
	}
	r.sweep(slices.DeleteFunc(slices.Clone(r.waits), func(w *wait) bool { return !w.moves() || !slices.Contains(mutexes, w.cond.mutex) }))
}

// library returns what the file around n calls package autosynch.
func (r *rewrite) library(n ast.Node) string {
	for _, spec := range around[*ast.File](r.source, n).Imports {
		if spec.Path.Value == strconv.Quote(libraryPath) && spec.Name != nil {
			return spec.Name.Name
		}
	}
	return "autosynch"
}

func (r *rewrite) retypeIn(e ast.Expr) {
	if sel := r.mutexTypeIn(e); sel != nil {
		r.replace(sel.X, r.library(e))
	}
}

func (r *rewrite) retype(mu *mutex) {
	for _, e := range mu.made {
		r.retypeIn(e)
	}
	for _, c := range mu.conds {
		for _, s := range c.bindings() {
			if r.isNew(s.locker) && s.maker == nil {
				r.retypeIn(s.locker)
			}
		}
	}
	for _, v := range mu.variables {
		r.retyped[v] = true
	}
	for _, v := range mu.variables {
		if typ := r.typeExprOf(v); typ != nil {
			r.retypeDeclaration(typ)
		}
	}
}

// retypeDeclaration splits one such as "a, b sync.Mutex" if b is to keep its type.
func (r *rewrite) retypeDeclaration(typ ast.Expr) {
	declaration := r.parent[typ]
	names := namesIn(declaration)
	r.retypeIn(typ)
	if len(names) < 2 {
		return
	}
	separator := "\n"
	spec, isVar := declaration.(*ast.ValueSpec)
	switch {
	case isVar && len(spec.Values) > 0:
		keepFirst(&r.problem, "%s declares the mutex together with another variable", r.where(typ))
	case isVar && !r.parent[spec].(*ast.GenDecl).Lparen.IsValid():
		separator = "\nvar "
	case r.named(names[0]).Kind() == types.ParamVar:
		separator = ", "
	}
	text := ""
	for i, name := range names {
		isRetyped, ownType := r.retyped[r.named(name)], r.text(typ)
		if isRetyped {
			ownType = r.show(typ)
		}
		switch {
		case i+1 == len(names):
			text += name.Name + " " + ownType
		case isRetyped == r.retyped[r.named(names[i+1])]:
			text += name.Name + ", "
		default:
			text += name.Name + " " + ownType + separator
		}
	}
	r.edits = append(r.edits, edit{names[0].Pos(), typ.End(), text})
}

func namesIn(declaration ast.Node) []*ast.Ident {
	if field, ok := declaration.(*ast.Field); ok {
		return field.Names
	}
	return declaration.(*ast.ValueSpec).Names
}

// renameLocks turns c.L.Lock into mu.Lock.
func (r *rewrite) renameLocks(c *cond) {
	for _, sel := range c.locks {
		name := r.mutexAt(c, r.pathOf(sel.X).up(1), sel.Pos())
		if name == "" {
			keepFirst(&r.problem, "the Cond's mutex has no name at %s", r.where(sel))
		}
		if c.route.readLock {
			r.replace(sel, name+".R"+sel.Sel.Name)
		} else {
			r.replace(sel, name+"."+sel.Sel.Name)
		}
	}
}

// drop has the sweep remove a Cond and its set-up.
func (r *rewrite) drop(c *cond) {
	r.dead[c.v] = true
	for _, s := range c.setups {
		r.dropped[s.value] = true
	}
}

// declareBeside gives a name to the mutex that only c refers to, in c's place if that goes.
func (r *rewrite) declareBeside(c *cond) {
	name, declared := r.nameBeside(c), r.names[c.v]
	typ := r.library(declared) + "." + c.mutex.kind
	byValue := r.canBeValue(c)
	if !byValue {
		typ = "*" + typ
	}
	declaration := r.parent[declared]
	if c.v.IsField() {
		declaration = around[*ast.Field](r.source, declared)
	}
	isAssign := is[*ast.AssignStmt](declaration)
	if !isAssign && len(namesIn(declaration)) > 1 && (!c.v.IsField() || r.isUnkeyed(c)) {
		keepFirst(&r.problem, "%s declares the Cond together with another variable", r.where(declared))
	}
	spec, _ := declaration.(*ast.ValueSpec)
	hasValue := isAssign || spec != nil && len(spec.Values) > 0

	for _, s := range c.setups {
		switch {
		case byValue && c.goes() && s.target == ast.Expr(declared): // It is rewritten with the declaration.
		case byValue && c.goes():
			r.dropped[s.value] = true
		case s.locker == nil && c.goes() && !r.isNil(s.value) && s.target != ast.Expr(declared):
			r.dropped[s.value] = true
		case s.locker == nil:
			keepFirst(&r.problem, "%s makes the Cond before it has a mutex", r.where(s.value))
		default:
			r.setBeside(c, s, name, byValue)
		}
	}
	for _, test := range c.tests {
		if c.goes() && !byValue {
			operand := test.X
			if r.isNil(operand) {
				operand = test.Y
			}
			r.replace(operand, r.mutexAt(c, r.targetOf(c, &setup{target: operand}), test.Pos()))
		}
	}

	keyword := "var "
	if c.v.IsField() || spec != nil && r.parent[spec].(*ast.GenDecl).Lparen.IsValid() {
		keyword = ""
	}
	first := declaration
	if spec != nil && keyword != "" {
		first = r.parent[spec]
	}
	switch {
	case hasValue && !byValue: // setBeside has declared it.
	case c.goes() && (isAssign || len(namesIn(declaration)) <= 1):
		r.replace(first, keyword+name+" "+typ)
		r.renameInComments(first, c.v.Name(), name)
	default:
		r.dead[c.v] = c.goes()
		r.insertAbove(first, keyword+name+" "+typ)
	}
}

// renameInComments brings the comments above and beside a declaration up to date, if they begin with its name.
func (r *rewrite) renameInComments(declaration ast.Node, old, name string) {
	for _, group := range around[*ast.File](r.source, declaration).Comments {
		isNear := r.line(group.End()) == r.line(declaration.Pos())-1 || r.line(group.Pos()) == r.line(declaration.End())
		if rest, ok := strings.CutPrefix(group.List[0].Text, "// "+old+" "); ok && isNear {
			r.replace(group.List[0], "// "+name+" "+rest)
		}
	}
}

// insertAbove puts a line before n and its comment.
func (r *rewrite) insertAbove(n ast.Node, line string) {
	pos := n.Pos()
	for _, group := range around[*ast.File](r.source, n).Comments {
		if r.line(group.End()) == r.line(n.Pos())-1 && r.isFirstOnLine(group.Pos()) {
			pos = group.Pos()
		}
	}
	r.insert(pos, line+"\n")
}

func (r *rewrite) isUnkeyed(c *cond) bool {
	return slices.ContainsFunc(c.setups, func(s *setup) bool { return is[*ast.CompositeLit](r.parent[s.value]) })
}

// setBeside has a setup give the mutex to its new name.
func (r *rewrite) setBeside(c *cond, s *setup, name string, byValue bool) {
	locker := "new(" + r.library(s.value) + "." + c.mutex.kind + ")"
	if s.maker == nil {
		locker = r.show(s.locker)
	}
	keepOn := func(mutex string) {
		if s.maker == nil {
			r.replace(s.locker, mutex)
		} else {
			r.replace(s.value, "sync.NewCond("+mutex+")")
		}
	}
	if s.target == nil {
		element, key := ast.Node(s.value), ""
		if pair, ok := r.parent[s.value].(*ast.KeyValueExpr); ok {
			element, key = pair, name+": "
		}
		if c.goes() {
			r.replace(element, key+locker)
			return
		}
		if s.maker != nil || r.isNew(s.locker) {
			stmt := around[ast.Stmt](r.source, s.value)
			isRepeated := slices.ContainsFunc(c.setups, func(other *setup) bool { return other != s && r.isTogether(other, s) })
			if stmt == nil || statementsOf(r.parent[stmt]) == nil || r.hasIdentifier(around[ast.Decl](r.source, r.parent[stmt]), name) || isRepeated {
				keepFirst(&r.problem, "%s makes the mutex within an expression, where it cannot be given a name", r.where(s.value))
				return
			}
			r.insertAbove(stmt, name+" := "+locker)
			locker = name
			keepOn(name)
		}
		separator := " "
		if r.isFirstOnLine(element.Pos()) {
			separator = "\n"
		}
		r.insert(element.Pos(), key+locker+","+separator)
		return
	}

	mutex, stmt := r.mutexAt(c, r.targetOf(c, s), s.value.Pos()), r.parent[s.value]
	line := mutex + " = " + locker
	if s.target == ast.Expr(r.names[c.v]) && is[*ast.AssignStmt](stmt) {
		line = mutex + " := " + locker
	}
	switch spec, _ := stmt.(*ast.ValueSpec); {
	case byValue:
		keepOn("&" + mutex)
	case c.goes():
		r.replace(stmt, line)
	case spec != nil && !r.parent[spec].(*ast.GenDecl).Lparen.IsValid():
		r.insertAbove(r.parent[spec], "var "+line)
		keepOn(mutex)
	default:
		r.insertAbove(stmt, line)
		keepOn(mutex)
	}
}

// canBeValue reports whether the new mutex need not be a pointer. The Cond's own
// mutex must be made once, for it alone, and what holds it must never be copied.
func (r *rewrite) canBeValue(c *cond) bool {
	if r.isUnkeyed(c) {
		return false
	}
	for _, s := range c.setups {
		if s.locker == nil {
			if r.isNil(s.value) {
				return false
			}
			continue
		}
		lock, _, _ := r.lockOf(s)
		isSole := lock.last() == nil || c.goes() && r.isMadeFor(s, lock) && !slices.ContainsFunc(r.uses[lock.root], func(use ast.Expr) bool {
			return !slices.ContainsFunc(r.gone, func(g *cond) bool {
				return slices.ContainsFunc(g.setups, func(o *setup) bool { return o.locker == r.outermost(use) && r.isTogether(o, s) })
			})
		})
		// An assignment could replace a mutex that is in use, unless it is the first.
		isBesideDeclaration := c.v.Kind() == types.LocalVar && around[*ast.BlockStmt](r.source, s.value) == around[*ast.BlockStmt](r.source, r.names[c.v])
		isFirst := s.target == nil || s.target == ast.Expr(r.names[c.v]) || r.isLazy(c, s) ||
			len(c.bindings()) == 1 && (r.isInNewValue(r.targetOf(c, s)) || isBesideDeclaration)
		if !isSole || !isFirst || s.target == nil && !c.goes() {
			return false
		}
	}
	return !c.v.IsField() || !r.isCopied(c.v)
}

// isInNewValue reports whether the path is in a struct that its function has made.
func (s *source) isInNewValue(p path) bool {
	if p.root == nil || p.root.Kind() != types.LocalVar || len(p.fields) == 0 {
		return false
	}
	return !isPointer(p.root.Type()) || s.definition(p.root) != nil && s.isNew(s.definition(p.root))
}

// isCopied reports whether a struct with the field may be copied.
func (r *rewrite) isCopied(field *types.Var) bool {
	hasIt := func(t types.Type) bool { return hasField(t, func(v *types.Var) bool { return v == field }) }
	for obj := range r.names {
		if v, ok := obj.(*types.Var); ok && hasIt(v.Type()) && (v.Kind() == types.RecvVar || v.Kind() == types.ParamVar) {
			return true
		}
	}
	for n := range r.nodes() {
		e, ok := n.(ast.Expr)
		if !ok {
			continue
		}
		tv := r.info.Types[e]
		if container, ok := underlying(tv.Type).(interface{ Elem() types.Type }); ok && !isPointer(tv.Type) && hasIt(container.Elem()) {
			return true
		}
		if tv.IsType() && hasIt(tv.Type) && is[*ast.Field](r.parent[e]) && !is[*ast.StructType](r.parent[r.parent[r.parent[e]]]) {
			return true
		}
		if !tv.IsValue() || !hasIt(tv.Type) || is[*ast.SelectorExpr](r.parent[e]) || addressed(r.parent[e]) != nil {
			continue
		}
		to, _ := r.destination(e)
		if !is[*ast.CompositeLit](e) || to == nil || is[*ast.AssignStmt](r.parent[e]) && r.parent[r.names[to]] != r.parent[e] {
			return true
		}
	}
	return false
}

// replacement returns the node that the Await replaces, and its new text.
func (r *rewrite) replacement(w *wait) (ast.Node, string) {
	if lines, ok := r.unroll(w); ok {
		return w.round.loop, strings.Join(lines, "\n")
	}
	return w.round.wait, w.await()
}

// changedFiles applies the edits.
func (r *rewrite) changedFiles() (files []File, err error) {
	for _, file := range r.files {
		f := r.fset.File(file.FileStart)
		text := r.render(file.FileStart, file.FileEnd)
		if text == string(r.contents[f]) {
			continue
		}
		if ast.IsGenerated(file) {
			return nil, fmt.Errorf("the fix would edit %s, which is generated or uses cgo", r.where(file.Name))
		}
		tidied, err := r.tidy(file, closeGaps(text))
		if err != nil {
			return nil, fmt.Errorf("the fix would not compile: %w", err)
		}
		files = append(files, File{f.Name(), r.contents[f], tidied})
	}
	return files, nil
}
