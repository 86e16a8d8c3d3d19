package migrate

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A cond is a variable or field of type sync.Cond or *sync.Cond, and all that the package does with it.
type cond struct {
	v       *types.Var
	waits   []*wait
	signals []*ast.SelectorExpr // Signal and Broadcast
	locks   []*ast.SelectorExpr // L.Lock and L.Unlock
	lent    []*ast.SelectorExpr // its other uses of L
	tests   []*ast.BinaryExpr   // of it or its L against nil
	setups  []*setup

	mutex *mutex
	route route

	escape string // why the package does not show every use
	doubt  string // why else none of its waits can move
}

// A setup gives a Cond a value, or its L one.
type setup struct {
	value  ast.Expr
	target ast.Expr  // nil in a composite literal
	locker ast.Expr  // nil if the value is nil or a zero Cond
	maker  *function // the small function that makes the value, if any

	stopover *types.Var // the local variable that the value comes by, if any
}

func isCond(t types.Type) bool { return typeName(t) == "sync.Cond" }

// goes reports whether the Cond is removed, which it is when its last wait is.
func (c *cond) goes() bool {
	return len(c.waits) > 0 && !slices.ContainsFunc(c.waits, func(w *wait) bool { return !w.moves() })
}

func (c *cond) bindings() []*setup {
	return slices.DeleteFunc(slices.Clone(c.setups), func(s *setup) bool { return s.locker == nil })
}

// keepFirst sets a reason that is not yet set.
func keepFirst(reason *string, format string, args ...any) {
	if *reason == "" {
		*reason = fmt.Sprintf(format, args...)
	}
}

// findConds finds the Conds, and every Wait, even of one that has no name.
func (m *migration) findConds() {
	for n := range m.nodes() {
		if id, ok := n.(*ast.Ident); ok {
			if v, ok := m.info.Defs[id].(*types.Var); ok && isCond(v.Type()) && !m.isStopover(v) {
				m.conds = append(m.conds, &cond{v: v})
			}
		}
	}
	for n := range m.nodes() {
		sel, ok := n.(*ast.SelectorExpr)
		if !ok || nameOf(m.info.Uses[sel.Sel]) != "sync.Cond.Wait" {
			continue
		}
		w := &wait{migration: m, sel: sel, path: m.receiver(sel)}
		m.waits = append(m.waits, w)
		if w.cond = m.condOf(w.path); w.cond != nil {
			w.cond.waits = append(w.cond.waits, w)
		}
	}
	for _, c := range m.conds {
		m.readUses(c)
	}
	for _, c := range m.conds {
		for _, sel := range c.lent {
			if !m.isLocker(sel) {
				keepFirst(&c.escape, "%s hands the Cond's Locker on, so its other uses cannot be seen", m.where(sel))
			}
		}
	}
}

// isStopover recognizes the c of "c := sync.NewCond(mu); return &T{cond: c}".
func (s *source) isStopover(v *types.Var) bool {
	if s.definition(v) == nil || len(s.uses[v]) != 1 || !isPointer(v.Type()) {
		return false
	}
	to, _ := s.destination(s.uses[v][0])
	isBeside := around[*ast.BlockStmt](s, s.uses[v][0]) == around[*ast.BlockStmt](s, s.names[v])
	locker, _ := s.lockerOf(s.definition(v))
	return to != nil && to.IsField() && isCond(to.Type()) && to.Pkg() == s.pkg && isBeside && locker != nil
}

func (m *migration) condOf(p path) *cond {
	for _, c := range m.conds {
		if c.v == p.last() {
			return c
		}
	}
	return nil
}

// condOfLocker returns c if p is c.L, or else nil.
func (m *migration) condOfLocker(p path) *cond {
	if len(p.fields) == 0 || p.last().Name() != "L" {
		return nil
	}
	return m.condOf(p.up(1))
}

// signalled returns the Cond that the call signals, or nil.
func (m *migration) signalled(call *ast.CallExpr) *cond {
	if name := m.calleeName(call); (name == "sync.Cond.Signal" || name == "sync.Cond.Broadcast") && m.methodOf(call) != nil {
		return m.condOf(m.receiver(m.methodOf(call)))
	}
	return nil
}

func (m *migration) readUses(c *cond) {
	switch {
	case c.v.Kind() != types.FieldVar && c.v.Kind() != types.LocalVar && !isGlobal(c.v):
		c.escape = fmt.Sprintf("the Cond is a parameter or result (%s), so its other uses cannot be seen", m.where(m.names[c.v]))
	case m.isExported(c.v):
		c.escape = fmt.Sprintf("the Cond is part of the exported API (%s)", m.where(m.names[c.v]))
	}
	for _, value := range m.stores[c.v] {
		if value == nil {
			keepFirst(&c.escape, "the Cond is made elsewhere (%s)", m.where(m.names[c.v]))
		} else {
			m.readSetup(c, value)
		}
	}
	for _, sel := range m.promoted[c.v] {
		m.readSelection(c, sel)
	}
	for _, use := range m.uses[c.v] {
		e := m.outermost(use)
		if sel, ok := m.parent[e].(*ast.SelectorExpr); ok {
			m.readSelection(c, sel)
		} else if !m.isAssigned(use) && !m.readNilTest(c, e) {
			keepFirst(&c.escape, "%s hands the Cond on, so its other uses cannot be seen", m.where(use))
		}
	}
	if c.v.Embedded() {
		if at := m.asInterface(c.v, "Wait", "Signal", "Broadcast"); at != nil {
			keepFirst(&c.escape, "the embedded Cond can be reached through the interface at %s", m.where(at))
		}
	}
	if file := m.ignored.mentioning(c.v, nil); file != "" {
		keepFirst(&c.escape, "%s may use the Cond, and is not part of this build", file)
	}
}

// outermost returns e with the parentheses, * and & around it.
func (s *source) outermost(e ast.Expr) ast.Expr {
	for is[*ast.ParenExpr](s.parent[e]) || is[*ast.StarExpr](s.parent[e]) || addressed(s.parent[e]) != nil {
		e = s.parent[e].(ast.Expr)
	}
	return e
}

func (m *migration) readNilTest(c *cond, e ast.Expr) bool {
	test, ok := m.parent[e].(*ast.BinaryExpr)
	if !ok || !m.isNil(test.X) && !m.isNil(test.Y) {
		return false
	}
	c.tests = append(c.tests, test)
	return true
}

func (m *migration) readSelection(c *cond, sel *ast.SelectorExpr) {
	if sel.Sel.Name != "L" {
		if m.callOf(sel) == nil || m.methodOf(m.callOf(sel)) == nil {
			keepFirst(&c.escape, "%s uses %s as a value", m.where(sel), types.ExprString(sel))
		} else if sel.Sel.Name != "Wait" {
			c.signals = append(c.signals, sel)
		}
		return
	}
	targets, values := assignment(m.parent[sel])
	method, _ := m.parent[sel].(*ast.SelectorExpr)
	switch i := slices.Index(targets, ast.Expr(sel)); {
	case method != nil && m.callOf(method) != nil:
		c.locks = append(c.locks, method)
	case i >= 0 && len(targets) == len(values) && !m.isNil(values[i]):
		c.setups = append(c.setups, &setup{value: values[i], target: sel, locker: values[i]})
	case !m.readNilTest(c, sel):
		c.lent = append(c.lent, sel)
	}
}

func (m *migration) readSetup(c *cond, value ast.Expr) {
	s := &setup{value: value}
	if targets, values := assignment(m.parent[value]); targets != nil {
		s.target = targets[slices.Index(values, value)]
	}
	made := ast.Unparen(value)
	if v := m.named(value); v != nil && m.isStopover(v) {
		s.stopover, made = v, m.definition(v)
	}
	if call, ok := made.(*ast.CallExpr); ok && len(call.Args) == 0 && m.methodOf(call) == nil {
		if s.maker = m.functionOf(call.Fun); s.maker != nil {
			made = m.madeBy(s.maker)
		}
	}
	var ok bool
	if s.locker, ok = m.lockerOf(made); !ok || s.maker != nil && (s.locker == nil || !m.isNew(s.locker) && !m.isDeclaredFor(s.locker, s.maker)) {
		keepFirst(&c.escape, "the Cond is made elsewhere (%s)", m.where(value))
		return
	}
	c.setups = append(c.setups, s)
}

// madeBy returns the result of a function that has no other statement, or one that declares a variable.
func (s *source) madeBy(f *function) ast.Expr {
	if list := f.body.List; len(list) == 2 && s.isPure(list[0]) && is[*ast.ReturnStmt](list[1]) && len(list[1].(*ast.ReturnStmt).Results) == 1 {
		return list[1].(*ast.ReturnStmt).Results[0]
	}
	return soleResult(f)
}

// isDeclaredFor reports whether the locker is a new mutex in a variable of the function.
func (s *source) isDeclaredFor(locker ast.Expr, f *function) bool {
	p := s.pathOf(locker)
	return p.root != nil && holds(f.body, p.root.Pos()) && len(p.fields) == 0 && kindOf(p.root.Type()) != "" && s.isOwnMade(p.root)
}

// lockOf is lockIn for a setup. A mutex that a small function makes has no path.
func (m *migration) lockOf(s *setup) (p path, kind string, readLock bool) {
	if p, kind, readLock = m.lockIn(s.locker); s.maker != nil {
		p = path{}
	}
	return p, kind, readLock
}

// lenderOf returns c if the setup's locker is c.L, or else nil.
func (m *migration) lenderOf(s *setup) *cond {
	if s.locker == nil {
		return nil
	}
	return m.condOfLocker(m.pathOf(s.locker))
}

// lockerOf returns the Locker of the Cond that e makes, and whether e is such an expression.
func (s *source) lockerOf(e ast.Expr) (locker ast.Expr, ok bool) {
	switch made := s.pathOf(e).base.(type) {
	case *ast.CallExpr:
		if s.calleeName(made) == "sync.NewCond" && !s.isNil(made.Args[0]) {
			return made.Args[0], true
		}
		return nil, s.isNew(made) && isCond(s.info.TypeOf(made)) && s.info.Types[made.Args[0]].IsType()
	case *ast.CompositeLit:
		if len(made.Elts) > 0 && isCond(s.info.TypeOf(made)) {
			return made.Elts[0].(*ast.KeyValueExpr).Value, true
		}
		return nil, isCond(s.info.TypeOf(made))
	}
	return nil, s.isNil(e)
}

// isUpkeep reports whether the statement only makes, drops or, if signals is set, signals the Cond.
func (m *migration) isUpkeep(c *cond, stmt ast.Stmt, signals bool) bool {
	switch stmt := stmt.(type) {
	case *ast.ExprStmt:
		call, ok := stmt.X.(*ast.CallExpr)
		return ok && signals && m.signalled(call) == c
	case *ast.DeferStmt:
		return signals && m.signalled(stmt.Call) == c
	case *ast.AssignStmt:
		return len(stmt.Lhs) == 1 && slices.ContainsFunc(c.setups, func(s *setup) bool { return s.target == stmt.Lhs[0] })
	case *ast.BlockStmt:
		return len(stmt.List) > 0 && !slices.ContainsFunc(stmt.List, func(s ast.Stmt) bool { return !m.isUpkeep(c, s, signals) })
	case *ast.IfStmt:
		return stmt.Init == nil && m.isPure(stmt.Cond) && m.isUpkeep(c, stmt.Body, signals) && (stmt.Else == nil || m.isUpkeep(c, stmt.Else, signals))
	}
	return false
}

// checkNil doubts a Cond whose being nil decides more than its own upkeep.
func (m *migration) checkNil(c *cond) {
	for _, test := range c.tests {
		if guard := around[*ast.IfStmt](m.source, test); guard == nil || !holds(guard.Cond, test.Pos()) || !m.isUpkeep(c, guard, true) {
			keepFirst(&c.doubt, "nil as state: %s tests %s; keep that fact in a bool", m.where(test), types.ExprString(test))
		}
	}
	for _, s := range c.setups {
		if stmt, ok := m.parent[s.value].(*ast.AssignStmt); ok && m.isNil(s.value) {
			list := statementsOf(m.parent[stmt])
			i := slices.Index(list, ast.Stmt(stmt))
			if i < 1 || !m.isUpkeep(c, list[i-1], true) || !strings.HasSuffix(m.text(list[i-1]), "Broadcast()") {
				keepFirst(&c.doubt, "nil as state: %s drops the Cond, and no signal reaches those who wait on it", m.where(stmt))
			}
		}
	}
}

// isLazy reports whether the setup runs only if the Cond or its L is nil.
func (m *migration) isLazy(c *cond, s *setup) bool {
	guard := around[*ast.IfStmt](m.source, s.value)
	return guard != nil && slices.ContainsFunc(c.tests, func(test *ast.BinaryExpr) bool { return guard.Cond == test && test.Op == token.EQL })
}

func statementsOf(n ast.Node) []ast.Stmt {
	switch n := n.(type) {
	case *ast.BlockStmt:
		return n.List
	case *ast.CaseClause:
		return n.Body
	case *ast.CommClause:
		return n.Body
	}
	return nil
}
