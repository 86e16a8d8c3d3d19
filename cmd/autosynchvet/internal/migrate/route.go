package migrate

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

// findRoute requires every setup of the Cond to give the same route.
func (m *migration) findRoute(c *cond) {
	if c.escape != "" {
		return
	}
	for i, s := range c.bindings() {
		if m.lenderOf(s) != nil {
			continue // borrow rules the Cond out, since it has another setup too.
		}
		r := m.routeOf(c, s)
		if i > 0 && !r.equal(c.route) {
			keepFirst(&c.mutex.doubt, "%s gives %s its mutex in another way than %s does", m.where(s.value), c.v.Name(), m.where(c.bindings()[0].value))
		}
		r.isShared = r.isShared || c.route.isShared
		c.route = r
	}
}

func (m *migration) routeOf(c *cond, s *setup) route {
	lock, _, readLock := m.lockOf(s)
	r := route{readLock: readLock, isShared: !m.isMadeFor(s, lock)}
	isFixed := func(fields []*types.Var) bool {
		return !slices.ContainsFunc(fields, func(field *types.Var) bool { return isPointer(field.Type()) && !m.isSetOnlyWith(field, c) })
	}

	// s.cond = sync.NewCond(&s.mu)
	if own := m.resolve(m.targetOf(c, s), nil); len(own.fields) > 0 {
		lock := m.resolve(lock, nil)
		n := 0
		for n < len(own.fields)-1 && n < len(lock.fields) && own.fields[n] == lock.fields[n] {
			n++
		}
		sameBase := own.root != nil && own.root == lock.root || own.root == nil && m.text(own.base) == m.text(lock.base)
		r.strip, r.fields = own.fields[n:], lock.fields[n:]
		if sameBase && len(r.fields) > 0 && isFixed(r.fields) && isFixed(r.strip[:len(r.strip)-1]) {
			r.isShared = slices.ContainsFunc(r.fields, func(field *types.Var) bool {
				return isPointer(field.Type()) && slices.ContainsFunc(m.stores[field], func(e ast.Expr) bool { return e == nil || !m.isNew(e) })
			})
			return r
		}
	}
	r.strip, r.fields = nil, nil

	// T{mu: mu, cond: sync.NewCond(mu)}, or T{conn: c, cond: sync.NewCond(&c.mu)}
	for field, value := range m.siblings(c, s) {
		if p := m.pathOf(value); lock.within(p) && isPointer(field.Type()) && !m.isReassigned(p.root) {
			if fields := slices.Concat([]*types.Var{field}, lock.fields[len(p.fields):]); isFixed(fields) {
				r.strip, r.fields = []*types.Var{c.v}, fields
				return r
			}
		}
	}

	// var cond = sync.NewCond(&mu)
	if v := lock.root; v != nil && (isGlobal(v) || c.v.Kind() == types.LocalVar) && !m.isReassigned(v) && isFixed(lock.fields) {
		r.root, r.fields = v, lock.fields
		r.isShared = c.v.Parent() != v.Parent()
		return r
	}

	r.holder = c
	for field := range m.siblings(c, s) {
		other := m.condOf(path{root: field})
		if other != nil && other.mutex == c.mutex && other.route.holder == other && other != c && lock.root != nil && !m.isReassigned(lock.root) &&
			slices.ContainsFunc(other.bindings(), func(o *setup) bool { return m.text(o.locker) == m.text(s.locker) && m.isTogether(o, s) }) {
			r.holder = other
		}
	}
	if targets, _ := assignment(m.parent[s.value]); len(targets) > 1 || readLock || lock.last() != nil && kindOf(m.info.TypeOf(s.locker)) == "" {
		keepFirst(&c.mutex.doubt, "the mutex that %s gives to %s has no name beside the Cond", m.where(s.value), c.v.Name())
	}
	return r
}

func (m *migration) isTogether(a, b *setup) bool {
	return m.functionAround(a.value) == m.functionAround(b.value)
}

// targetOf returns the path of the Cond that the setup is for. In a composite literal it has none.
func (m *migration) targetOf(c *cond, s *setup) path {
	if s.target == nil {
		return path{}
	}
	p := m.pathOf(s.target)
	if p.last() != c.v {
		return p.up(1) // It ends in L.
	}
	return p
}

// isMadeFor reports whether the mutex is as new as the Cond.
func (m *migration) isMadeFor(s *setup, lock path) bool {
	if lock.last() == nil {
		return true
	}
	v := lock.root
	if v == nil || v.Kind() != types.LocalVar || len(lock.fields) > 0 || isPointer(v.Type()) && (m.definition(v) == nil || !m.isNew(m.definition(v))) {
		return false
	}
	return around[*ast.BlockStmt](m.source, m.names[v]) == around[*ast.BlockStmt](m.source, s.value)
}

// isSetOnlyWith reports whether the field gets its value only where the Cond gets
// its mutex, or in a composite literal, so that the two cannot part.
func (m *migration) isSetOnlyWith(field *types.Var, c *cond) bool {
	return !slices.ContainsFunc(m.stores[field], func(value ast.Expr) bool {
		if value == nil {
			return true
		}
		return is[*ast.AssignStmt](m.parent[value]) && !slices.ContainsFunc(c.bindings(), func(s *setup) bool {
			return m.functionAround(value) == m.functionAround(s.value)
		})
	})
}

// siblings yields the other fields of the Cond's struct that are given a value along with it.
func (m *migration) siblings(c *cond, s *setup) func(func(*types.Var, ast.Expr) bool) {
	return func(yield func(*types.Var, ast.Expr) bool) {
		if !c.v.IsField() {
			return
		}
		var values []ast.Expr
		literal := around[*ast.CompositeLit](m.source, m.parent[s.value])
		if s.target != nil {
			owner := m.targetOf(c, s).up(1)
			literal = nil
			if value := m.definition(owner.root); value != nil && len(owner.fields) == 0 {
				literal, _ = m.pathOf(value).base.(*ast.CompositeLit)
			}
			for _, stmt := range statementsOf(m.parent[m.parent[s.value]]) {
				if targets, all := assignment(stmt); len(targets) == 1 && len(all) == 1 {
					if p := m.pathOf(targets[0]); p.within(owner) && len(p.fields) == len(owner.fields)+1 {
						values = append(values, all[0])
					}
				}
			}
		}
		if literal != nil {
			for _, e := range literal.Elts {
				if pair, ok := e.(*ast.KeyValueExpr); ok {
					e = pair.Value
				}
				values = append(values, e)
			}
		}
		for _, value := range values {
			if field, _ := m.destination(value); field != nil && field != c.v && !yield(field, value) {
				return
			}
		}
	}
}

// mutexAt spells the mutex of the Cond that has path p at pos. It returns "" if it cannot.
func (m *migration) mutexAt(c *cond, p path, pos token.Pos) string {
	r := c.route
	switch {
	case len(r.strip) > 0 && m.isInCopy(p.up(min(len(r.strip), len(p.fields))).then(r.fields...)):
		return "" // The copy's Cond is still on the original's mutex.
	case r.holder != nil && !c.v.IsField():
		return m.nameBeside(r.holder)
	case r.holder != nil:
		return m.spell(p.up(1), m.nameBeside(r.holder), false)
	case r.root != nil:
		p = path{base: m.names[r.root], root: r.root}
	case hasSuffix(p.fields, r.strip):
		return m.spell(p.up(len(r.strip)).then(r.fields...), "", true)
	default:
		if p = m.resolve(p, nil); !hasSuffix(p.fields, r.strip) || p.root == nil || m.isReassigned(p.root) {
			return ""
		}
		p = p.up(len(r.strip))
	}
	if p.base == nil || !m.means(p.root, pos) {
		return ""
	}
	return m.spell(p.then(r.fields...), "", true)
}

// isInCopy reports whether the path stays within a struct that its function has by value from elsewhere.
func (m *migration) isInCopy(p path) bool {
	if p.root == nil || slices.ContainsFunc(p.variables(), func(v *types.Var) bool { return isPointer(v.Type()) }) {
		return false
	}
	return p.root.Kind() == types.RecvVar || p.root.Kind() == types.ParamVar ||
		slices.ContainsFunc(m.stores[p.root], func(value ast.Expr) bool { return value == nil || !m.isNew(value) })
}

// spell writes p, and then the new field if there is one, without the embedded fields that may go unsaid.
func (m *migration) spell(p path, newField string, isMutex bool) string {
	text, t := m.text(p.base), m.info.TypeOf(p.base)
	lookup := func(name string) []*types.Var {
		obj, index, _ := types.LookupFieldOrMethod(t, true, m.pkg, name)
		if is[*types.Func](obj) {
			return fieldsAlong(t, index[:len(index)-1])
		} else if obj != nil {
			return fieldsAlong(t, index)
		}
		return nil
	}
	for rest := p.fields; len(rest) > 0; {
		n := slices.IndexFunc(rest, func(field *types.Var) bool { return !field.Embedded() }) + 1
		if n == 0 && (!isMutex || slices.Equal(lookup("Lock"), rest) && slices.Equal(lookup("Unlock"), rest) && !m.hasMember(t, "Await", rest)) {
			break // nameBeside has seen to it that a new field is promoted.
		}
		if n == 0 || !slices.Equal(lookup(rest[n-1].Name()), rest[:n]) {
			n = 1
		}
		text, t = text+"."+rest[n-1].Name(), rest[n-1].Type()
		rest = rest[n:]
	}
	if newField != "" {
		text += "." + newField
	}
	return text
}

// hasMember reports whether t has a field or method of the name that does not come through the fields.
func (m *migration) hasMember(t types.Type, name string, through []*types.Var) bool {
	obj, index, _ := types.LookupFieldOrMethod(t, true, m.pkg, name)
	return index != nil && (obj == nil || len(through) == 0 || !slices.Equal(fieldsAlong(t, index[:len(index)-1]), through))
}

// nameBeside chooses the name of the mutex that is declared beside c.
func (m *migration) nameBeside(c *cond) string {
	if name, ok := m.newNames[c]; ok {
		return name
	}
	stem := strings.ToLower(c.v.Name()[:1]) + c.v.Name()[1:]
	for _, suffix := range []string{"Condition", "Cond", "CV", "Cv"} {
		stem = strings.TrimSuffix(stem, suffix)
	}
	name := "mu"
	isMutex := func(v *types.Var) bool { return kindOf(v.Type()) != "" }
	if c.v.IsField() && !slices.Contains([]string{"c", "cond", "cv"}, stem) && slices.ContainsFunc(m.fieldsBeside(c.v), isMutex) {
		name = stem + "Mu" // It is not the struct's only mutex.
	}
	for i := 1; m.isTaken(c, name); i++ {
		if name = stem + "Mu"; i > 1 {
			name += strconv.Itoa(i)
		}
	}
	m.newNames[c] = name
	return name
}

// isTaken reports whether a declaration of the name beside c would hide another, or be hidden.
func (m *migration) isTaken(c *cond, name string) bool {
	for other, taken := range m.newNames {
		if taken == name && m.meet(c.v, other.v) {
			return true
		}
	}
	if c.v.IsField() {
		return slices.ContainsFunc(m.typesWith(c.v), func(t types.Type) bool { return m.hasMember(t, name, nil) })
	}
	if isGlobal(c.v) {
		return slices.ContainsFunc(m.files, func(file *ast.File) bool { return m.hasIdentifier(file, name) }) || m.ignored.declares(name)
	}
	return m.hasIdentifier(around[ast.Decl](m.source, m.functionAround(m.names[c.v]).node), name)
}

// meet reports whether one name for two new mutexes beside a and b could be a conflict.
func (m *migration) meet(a, b *types.Var) bool {
	switch {
	case a.IsField() != b.IsField():
		return false
	case a.IsField():
		others := m.typesWith(b)
		return slices.ContainsFunc(m.typesWith(a), func(t types.Type) bool { return slices.Contains(others, t) })
	}
	return a.Parent().Contains(b.Pos()) || b.Parent().Contains(a.Pos()) || isGlobal(a) || isGlobal(b)
}

// hasIdentifier reports whether n declares or uses the name, other than for a field.
func (s *source) hasIdentifier(n ast.Node, name string) bool {
	for inner := range ast.Preorder(n) {
		if id, ok := inner.(*ast.Ident); ok && id.Name == name && (s.named(id) == nil || !s.named(id).IsField()) {
			return true
		}
	}
	return false
}

// fieldsBeside returns those of the struct that declares the field.
func (s *source) fieldsBeside(field *types.Var) []*types.Var {
	return slices.Collect(structOf(s.info.TypeOf(around[*ast.StructType](s, s.names[field]))).Fields())
}

// typesWith returns the package's struct types that declare the field or embed it.
func (s *source) typesWith(field *types.Var) []types.Type {
	var has func(t types.Type, depth int) bool
	has = func(t types.Type, depth int) bool {
		return structOf(t) != nil && depth < maxDepth && slices.ContainsFunc(slices.Collect(structOf(t).Fields()), func(f *types.Var) bool {
			return f.Origin() == field || f.Embedded() && has(f.Type(), depth+1)
		})
	}
	return slices.DeleteFunc(slices.Clone(s.structs), func(t types.Type) bool { return !has(t, 0) })
}
