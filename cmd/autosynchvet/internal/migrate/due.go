package migrate

// This file decides which changes make a signal due, and which tests show that none is.

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
)

func (f *frame) applyChanges(n ast.Node, s state) state {
	matters := func(p path) bool { return f.watched[p.last()] }
	for _, c := range f.changesAt(n, f.in, matters) {
		var touched, helped, refuted set
		for _, need := range f.goal.needs {
			motion, ok := f.reaches(c, need, n)
			if !ok {
				continue
			}
			touched |= 1 << need.fact
			holds, isKnown := f.goal.facts[need.fact].holdsFor(c.result)
			isKnown = isKnown && need.isWhole && c.path.last() == need.key[len(need.key)-1]
			switch {
			case c.isNew && need.isSize:
				refuted |= 1 << need.fact
				addOnce(&f.assumed, fmt.Sprintf("%s is empty when %s sets it to a new value", c.path, f.where(n)))
			case isKnown && !holds, c.isStep && c.value == up && need.isWhole && f.goal.facts[need.fact].isNone():
				// Beyond a pointer, it may be the same field of another value.
				if !slices.ContainsFunc(slices.Concat(need.through, c.path.up(min(1, len(c.path.fields))).fields), func(v *types.Var) bool { return isPointer(v.Type()) }) {
					refuted |= 1 << need.fact
				}
			case isKnown || motion.meets(need.motion):
				helped |= 1 << need.fact
			}
			// An error or a pointer that is set to what may be anything is taken to be set for good.
			isUndone := !helped.has(need.fact) || need.isFickle() ||
				motion.value == either && !isKnown && !isReference(need.key[len(need.key)-1].Type())
			if f.goal.latches.has(need.fact) && isUndone && !f.isSettingUp(c, n, s) {
				f.doubtf("the loop waits before it tests %s, which %s can undo, so its meaning depends on the signal itself", c.path, f.where(n))
			}
		}
		if touched != 0 {
			addOnce(&f.changers, f.f)
			s = f.applyChange(c, n, s, touched, helped, refuted)
		}
	}
	return s
}

// reaches reports whether the change is to what the need reads, and how that moves.
func (f *frame) reaches(c change, n need, at ast.Node) (motion, bool) {
	last := n.key[len(n.key)-1]
	variables := c.path.variables()
	if hasSuffix(variables, n.key) {
		m := c.motion
		if n.value == either && isPointer(last.Type()) && !c.isPlain && n.elements == 0 && structOf(last.Type()) != nil && f.isOwnStruct(last.Type()) {
			return m, false // A function that is given the pointer cannot point it elsewhere.
		}
		// A read of the value alone is not touched by a change of an element, but one of an element is by either.
		return m, m.value != 0 && n.value != 0 || m.elements != 0 && n.elements != 0
	}
	if !c.isDeep {
		return motion{}, false
	}
	if assign, ok := at.(*ast.AssignStmt); ok && slices.ContainsFunc(assign.Lhs, func(target ast.Expr) bool {
		return f.pathOf(target).last() == c.path.last() || is[*ast.StarExpr](target)
	}) {
		// A whole struct is overwritten.
		isOverwritten := func(target ast.Expr) bool {
			return hasField(f.info.TypeOf(target), func(v *types.Var) bool { return v == last })
		}
		isOther := len(n.key) > 1 && c.path.last() != nil && c.path.last().IsField() && !slices.Contains(n.through, c.path.last())
		return motion{either, either}, slices.ContainsFunc(assign.Lhs, isOverwritten) && !isOther
	}
	// A function of another package has the struct, and may call its methods.
	return c.motion, is[*ast.CallExpr](at) && slices.Contains(n.through, c.path.last()) && (f.hasExportedMembers(c.path.last().Type()) || last.Pkg() != f.pkg)
}

func (s *source) isOwnStruct(t types.Type) bool {
	return structOf(t).NumFields() > 0 && structOf(t).Field(0).Pkg() == s.pkg
}

func (s *source) hasExportedMembers(t types.Type) bool {
	for sel := range types.NewMethodSet(types.NewPointer(pointee(t))).Methods() {
		if sel.Obj().Exported() {
			return true
		}
	}
	return structOf(t) != nil && slices.ContainsFunc(slices.Collect(structOf(t).Fields()), (*types.Var).Exported)
}

func (f *frame) applyChange(c change, n ast.Node, s state, touched, helped, refuted set) state {
	switch {
	case f.isSettingUp(c, n, s):
		s.setUpChange = s.setUpChange || s.hold == free && helped != 0
		return s
	case s.hold == nested:
		f.doubtf("%s changes %s while two of these mutexes may be locked, so it is not clear whose signal is due", f.where(n), c.path)
	case s.hold != writing:
		f.doubtf("%s may change %s without the write lock, which wakes no Await; make the change under it, or call Recheck", f.where(n), c.path)
	}
	s.touched |= touched
	s.refuted = s.refuted&^touched | refuted&^helped&^f.goal.private
	if f.mixers[f.f] {
		s.refuted = 0
	}
	s.setUpChange = false
	f.helped |= helped
	var due, ruledOut set
	for i, term := range f.goal.terms {
		if term&s.refuted != 0 {
			ruledOut |= 1 << i
		} else if term&helped&^s.known != 0 {
			due |= 1 << i
		}
	}
	s.isOnly, s.isStep, s.copied = false, false, copied{}
	if s.release == nil {
		s = settled(s, ruledOut)
	}
	if due == 0 || s.isSignalled || s.wasTrue {
		return s
	}
	if s.due == 0 {
		s.change, s.isOnly, s.isStep = n, true, c.isStep
	}
	s.due |= due
	return s
}

// noteCopy is for "s.paused = paused" and "left := s.n", where a signal is due.
func (f *frame) noteCopy(n ast.Node, s state) state {
	targets, values := assignment(n)
	if s.due == 0 || s.release != nil || len(targets) != 1 || len(values) != 1 {
		return s
	}
	for _, pair := range [][2]ast.Expr{{targets[0], values[0]}, {values[0], targets[0]}} {
		v := f.named(pair[0])
		if is[*ast.Ident](pair[0]) && v != nil && !isGlobal(v) && !f.isReassigned(v) && !f.leaks(v, false) && f.isAboutGoal(pair[1]) {
			nowhere := func(path) {}
			value := f.canonical(pair[1], f.in, nowhere, 0)
			if slices.ContainsFunc(f.goal.facts, func(wanted fact) bool { return wanted.x == value }) {
				s.copied = copied{f.canonical(pair[0], f.in, nowhere, 0), value}
			}
		}
	}
	return s
}

// assume returns the state on a path where the test has the value, and whether there is such a path.
func (f *frame) assume(test ast.Expr, value bool, s state) (state, bool) {
	taken := f.formulaOf(test, value)
	if taken.op == 0 && is[*ast.CallExpr](taken.expr) && s.result == truthOf(taken.negated) {
		return s, false
	}
	if f.valueOf(taken, func(leaf *formula) truth { return f.flagValue(leaf, s) }) == isFalse {
		return s, false
	}
	for _, leaf := range taken.split(token.LAND) {
		if flag, on := f.flagOf(leaf); flag >= 0 {
			s = withFlag(s, flag, truthOf(on))
		}
	}
	canLearn := s.hold == writing && !s.wasTrue
	if s.due == 0 && !canLearn {
		return s, true
	}
	if f.mixers[f.f] || !f.isAboutGoal(test) {
		return s, true
	}
	if s.isOnly && f.comesRightAfter(test, s.change) {
		for _, leaf := range taken.split(token.LAND) {
			s = settled(s, f.inVain(leaf, s))
		}
	}
	taken = f.inline(taken, f.in, 0)
	factOf := func(leaf *formula) fact { return f.factOf(leaf, func(path) {}) }

	// A term that would have sent the path the other way does not hold.
	for i, term := range f.goal.terms {
		if s.due.has(i) && f.valueOf(taken, func(leaf *formula) truth {
			return cmp.Or(f.given(term, factOf(leaf), s), f.flagValue(leaf, s))
		}) == isFalse {
			s = settled(s, 1<<i)
		}
	}

	for _, leaf := range taken.split(token.LAND) {
		for i, wanted := range f.goal.facts {
			if s.hold == writing && leaf.op == 0 && !f.goal.private.has(i) && factOf(leaf).implies(wanted.not(), false) {
				s.refuted |= 1 << i
			}
		}
	}

	// What holds now, and has not been changed, held when the lock was taken.
	if cases := taken.terms(); canLearn && cases != nil {
		inAll, wasTrue := ^set(0), true
		for _, leaves := range cases {
			var implied set
			for i, wanted := range f.goal.facts {
				if slices.ContainsFunc(leaves, func(leaf *formula) bool { return factOf(leaf).implies(wanted, false) }) {
					implied |= 1 << i
				}
			}
			implied = implied&^s.touched&^f.goal.private | s.known
			inAll &= implied
			wasTrue = wasTrue && slices.ContainsFunc(f.goal.terms, func(term set) bool { return term&^implied == 0 })
		}
		if s.known, s.wasTrue = inAll, wasTrue; wasTrue && s.release == nil {
			s = settled(s, s.due)
		}
	}
	return s, true
}

// isAboutGoal reports whether a test could tell anything: it is pure, so nothing changes while it is evaluated.
func (f *frame) isAboutGoal(test ast.Expr) bool {
	for n := range ast.Preorder(test) {
		if call, ok := n.(*ast.CallExpr); ok && f.functionOf(call.Fun) != nil && f.effectOfFunction(f.functionOf(call.Fun)).reason != "" {
			return false
		}
	}
	return true
}

// given returns the value of a fact, if somebody is waiting and the term has come true.
func (f *frame) given(term set, asked fact, s state) truth {
	if asked.x == s.copied.local {
		asked.x = s.copied.value
	}
	decide := func(known fact, justTurned bool) truth {
		switch {
		case known.implies(asked, justTurned):
			return isTrue
		case known.implies(asked.not(), justTurned):
			return isFalse
		}
		return unknown
	}
	for i, known := range f.goal.facts {
		if term.has(i) && !f.goal.private.has(i) {
			if value := decide(known, s.isStep && s.touched.has(i) && s.touched&term == 1<<i); value != unknown {
				return value
			}
		}
	}
	for _, known := range f.presence {
		if value := decide(known, false); value != unknown {
			return value
		}
	}
	return unknown
}

// valueOf evaluates a formula as far as the values of its leaves are known.
func (f *frame) valueOf(test *formula, ofLeaf func(*formula) truth) truth {
	if test.op == 0 {
		return ofLeaf(test)
	}
	decisive, result := truthOf(test.op == token.LOR), truthOf(test.op != token.LOR)
	for _, part := range test.parts {
		switch f.valueOf(part, ofLeaf) {
		case decisive:
			return decisive
		case unknown:
			result = unknown
		}
	}
	return result
}

// findPresence notes what must hold while the waiter sleeps: its Cond is made, and
// a count that it raises just before the loop and lowers just after is above zero.
func (w *wait) findPresence() {
	nowhere := func(path) {}
	for _, test := range w.cond.tests {
		w.presence = append(w.presence, w.factOf(w.formulaOf(test, test.Op == token.NEQ), nowhere))
	}
	list := statementsOf(w.parent[w.round.loop])
	if i := slices.Index(list, ast.Stmt(w.round.loop)); i > 0 && i+1 < len(list) {
		raise, isRaised := list[i-1].(*ast.IncDecStmt)
		lower, isLowered := list[i+1].(*ast.IncDecStmt)
		if isRaised && isLowered && raise.Tok == token.INC && lower.Tok == token.DEC && w.text(raise.X) == w.text(lower.X) {
			w.presence = append(w.presence, fact{w.canonical(raise.X, nil, nowhere, 0), "0", greater, constant.MakeInt64(0)})
		}
	}
}
