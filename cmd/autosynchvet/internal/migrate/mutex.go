package migrate

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// A mutex is a lock that Conds are on. Its variables pass it to each other, so
// they have to change their type together.
type mutex struct {
	kind      string // "Mutex" or "RWMutex"
	variables []*types.Var
	made      []ast.Expr // such as new(sync.Mutex)
	conds     []*cond
	doubt     string // why no wait on it can move
}

// A route says how to get from a Cond to its mutex.
type route struct {
	// The mutex is reached from root, if there is one. Otherwise take strip off the
	// end of the Cond's path. Then select fields.
	root          *types.Var
	strip, fields []*types.Var

	// holder is set if only Conds refer to the mutex. The fix declares a name for it beside that one.
	holder *cond

	readLock bool // the Cond is on the RLocker
	isShared bool // there may be many of this Cond to one mutex
}

func (r route) equal(other route) bool {
	return r.root == other.root && slices.Equal(r.strip, other.strip) && slices.Equal(r.fields, other.fields) &&
		r.holder == other.holder && r.readLock == other.readLock
}

// kindOf returns "Mutex" or "RWMutex" for those types of sync and of autosynch, and pointers to them.
func kindOf(t types.Type) string {
	for _, prefix := range []string{"sync.", libraryPath + "."} {
		if name, ok := strings.CutPrefix(typeName(t), prefix); ok && (name == "Mutex" || name == "RWMutex") {
			return name
		}
	}
	return ""
}

// lockIn returns the mutex behind a Locker, and its kind, which is "" if it is something else.
func (s *source) lockIn(locker ast.Expr) (p path, kind string, readLock bool) {
	p, t := s.pathOf(locker), s.info.TypeOf(locker)
	if call, ok := p.base.(*ast.CallExpr); ok && len(p.fields) == 0 && s.methodOf(call) != nil && strings.HasSuffix(s.calleeName(call), ".RWMutex.RLocker") {
		p = s.receiver(s.methodOf(call))
		if p.last() == nil {
			return p, "", true
		}
		return p, kindOf(p.last().Type()), true
	}
	var ways [2][]*types.Var
	for i, name := range []string{"Lock", "Unlock"} {
		obj, index, _ := types.LookupFieldOrMethod(t, true, s.pkg, name)
		method, ok := obj.(*types.Func)
		if !ok || kindOf(method.Signature().Recv().Type()) == "" {
			return p, "", false
		}
		kind, ways[i] = kindOf(method.Signature().Recv().Type()), fieldsAlong(t, index[:len(index)-1])
	}
	if p = p.then(ways[0]...); !slices.Equal(ways[0], ways[1]) || p.last() == nil && !s.isNew(locker) {
		return p, "", false
	}
	return p, kind, false
}

// findMutexes gives each Cond its mutex and the route to it.
func (m *migration) findMutexes() {
	for _, c := range m.conds {
		for _, s := range c.bindings() {
			if m.lenderOf(s) == nil {
				m.bind(c, s)
			}
		}
	}
	for _, mu := range m.mutexes {
		for _, c := range mu.conds {
			m.findRoute(c)
		}
	}
	for _, c := range m.conds {
		for _, s := range c.bindings() {
			if lender := m.lenderOf(s); lender != nil {
				m.borrow(c, s, lender)
			}
		}
		if c.mutex == nil {
			keepFirst(&c.escape, "the package does not show which mutex the Cond is on")
		}
	}
	for _, mu := range m.mutexes {
		for _, c := range mu.conds {
			if c.escape != "" { // Whoever has the Cond can unlock the mutex.
				keepFirst(&mu.doubt, "%s shares the mutex, and %s", c.v.Name(), c.escape)
			}
		}
	}
}

// borrow is bind and findRoute for sync.NewCond(lender.L). The two Conds must lie side by side.
func (m *migration) borrow(c *cond, s *setup, lender *cond) {
	own, other := m.targetOf(c, s), m.pathOf(s.locker).up(1)
	isBeside := len(own.fields) > 0 && len(other.fields) > 0 && own.up(1).String() == other.up(1).String() ||
		!c.v.IsField() && !lender.v.IsField() && c.v.Parent() == lender.v.Parent()
	if !isBeside || len(c.bindings()) > 1 || lender.mutex == nil {
		keepFirst(&c.escape, "the Cond has its mutex from another (%s)", m.where(s.value))
		keepFirst(&lender.escape, "%s hands the Cond's Locker on, so its other uses cannot be seen", m.where(s.value))
		return
	}
	c.mutex, c.route = lender.mutex, lender.route
	c.mutex.conds = append(c.mutex.conds, c)
	if n := len(c.route.strip); n > 0 {
		c.route.strip = slices.Concat(c.route.strip[:n-1], []*types.Var{c.v})
	}
}

func (m *migration) bind(c *cond, s *setup) {
	p, kind, _ := m.lockOf(s)
	if kind == "" {
		keepFirst(&c.escape, "the Cond is on %s (%s), which is not known to be a sync.Mutex or RWMutex", types.ExprString(s.locker), m.where(s.locker))
		return
	}
	mu := m.mutexOf(p.last())
	if mu == nil && c.mutex != nil && (p.last() == nil || !p.last().IsField()) {
		mu = c.mutex // Each constructor may make its own.
	}
	if mu == nil {
		mu = &mutex{kind: kind}
		m.mutexes = append(m.mutexes, mu)
	}
	addOnce(&mu.conds, c)
	if c.mutex != nil && (c.mutex != mu || mu.kind != kind) {
		keepFirst(&c.escape, "%s puts the Cond on another mutex", m.where(s.value))
	}
	c.mutex = mu
	if p.last() != nil {
		m.addVariable(mu, p.last())
	}
}

func (m *migration) mutexOf(v *types.Var) *mutex {
	for _, mu := range m.mutexes {
		if slices.Contains(mu.variables, v) {
			return mu
		}
	}
	return nil
}

// addVariable adds v to the mutex, with all that it is copied from and to.
func (m *migration) addVariable(mu *mutex, v *types.Var) {
	if slices.Contains(mu.variables, v) {
		return
	}
	if m.names[v] == nil {
		keepFirst(&mu.doubt, "the mutex %s belongs to another package", v.Name())
		return
	}
	at := m.where(m.names[v])
	isStorage := func(v *types.Var) bool { return !isPointer(v.Type()) && v.Kind() != types.LocalVar }
	switch typ := m.typeExprOf(v); {
	case m.isExported(v) || v.Kind() == types.ResultVar || v.Kind() == types.ParamVar && !m.seesEveryCall(m.functionAround(m.names[v])):
		keepFirst(&mu.doubt, "the mutex is part of the exported API, or of a function's type (%s)", at)
	case typ != nil && m.mutexTypeIn(typ) == nil:
		keepFirst(&mu.doubt, "the mutex is declared as %s (%s)", types.ExprString(typ), at)
	case isStorage(v) && slices.ContainsFunc(mu.variables, isStorage):
		keepFirst(&mu.doubt, "one pointer refers to this mutex and to another (%s)", at)
	}
	mu.variables = append(mu.variables, v)

	for _, value := range m.stores[v] {
		switch {
		case value != nil && m.isNil(value):
		case value != nil && m.isNew(value) && m.mutexTypeIn(value) != nil:
			mu.made = append(mu.made, value)
		case value != nil && m.pathOf(value).last() != nil:
			m.addVariable(mu, m.pathOf(value).last())
		default:
			keepFirst(&mu.doubt, "the mutex at %s is made elsewhere", at)
		}
	}
	for _, sel := range m.promoted[v] {
		m.readMethod(mu, sel)
	}
	for _, use := range m.uses[v] {
		m.readMutexUse(mu, use)
	}
	if v.Embedded() {
		if at := m.asInterface(v, "Unlock", "RUnlock"); at != nil {
			keepFirst(&mu.doubt, "the embedded mutex can be reached through the interface at %s", m.where(at))
		}
	}
	if file := m.ignored.mentioning(v, isLockCall); file != "" {
		keepFirst(&mu.doubt, "%s may pass the mutex on, and is not part of this build", file)
	}
}

func (m *migration) readMutexUse(mu *mutex, use ast.Expr) {
	e := m.outermost(use)
	to, _ := m.destination(e)
	switch parent := m.parent[e]; {
	case is[*ast.SelectorExpr](parent):
		m.readMethod(mu, parent.(*ast.SelectorExpr))
	case m.isAssigned(use), is[*ast.BinaryExpr](parent), m.isLocker(e):
	case to != nil && kindOf(to.Type()) != "" && !isPointer(to.Type()):
		keepFirst(&mu.doubt, "%s copies the mutex, and the copy's Unlock would wake nobody", m.where(use))
	case to != nil && kindOf(to.Type()) != "":
		m.addVariable(mu, to)
	default:
		keepFirst(&mu.doubt, "%s hands the mutex on, so its other uses cannot be seen", m.where(use))
	}
}

func (m *migration) readMethod(mu *mutex, sel *ast.SelectorExpr) {
	call := m.callOf(sel)
	if call == nil && sel.Sel.Name != "Recheck" || call != nil && (is[*ast.GoStmt](m.parent[call]) || sel.Sel.Name == "RLocker" && !m.isLocker(call)) {
		keepFirst(&mu.doubt, "%s hands %s on, so its calls cannot be seen", m.where(sel), types.ExprString(sel))
	}
}

// isLocker reports whether e is what a Cond is given as its L.
func (m *migration) isLocker(e ast.Expr) bool {
	return slices.ContainsFunc(m.conds, func(c *cond) bool {
		return slices.ContainsFunc(c.setups, func(s *setup) bool { return s.locker == e })
	})
}

// typeExprOf returns the type in the declaration of v, or nil if it has none.
func (s *source) typeExprOf(v *types.Var) ast.Expr {
	if spec, ok := s.parent[s.names[v]].(*ast.ValueSpec); ok {
		return spec.Type
	}
	if v.Kind() == types.LocalVar {
		return nil
	}
	return around[*ast.Field](s, s.names[v]).Type
}

// mutexTypeIn returns the sync.Mutex in e, or the like, if that is not hidden behind an alias.
func (s *source) mutexTypeIn(e ast.Expr) *ast.SelectorExpr {
	for n := range ast.Preorder(e) {
		if sel, ok := n.(*ast.SelectorExpr); ok {
			if name, ok := s.info.Uses[sel.Sel].(*types.TypeName); ok && !name.IsAlias() && kindOf(name.Type()) != "" {
				return sel
			}
		}
	}
	return nil
}

// lockCall returns the name of the method if the call is of mu, or of the L of one of its Conds.
func (m *migration) lockCall(mu *mutex, call *ast.CallExpr) string {
	method := m.methodOf(call)
	if method == nil {
		return ""
	}
	p := m.receiver(method)
	if c := m.condOfLocker(p); c != nil && c.mutex == mu {
		if c.route.readLock {
			return "R" + method.Sel.Name
		}
		return method.Sel.Name
	}
	if slices.Contains(mu.variables, p.last()) {
		return method.Sel.Name
	}
	return ""
}
