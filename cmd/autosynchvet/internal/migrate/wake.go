package migrate

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// A tracer follows every path through the package, to show that an Await wakes
// when the Wait did.
//
// A Wait ends at a signal, and an Await at the first unlock that leaves its
// condition true. The two agree if every change that can make the condition true
// is made under the lock, and is signalled in the same critical section, or after
// it with nothing else in between. So a change makes a signal due, and a path
// fails if it lets go of the lock and does other work, or ends, while one is.
//
// Calls are followed from every entry of the package, with one result kept for
// each function and state. The tracer does not tell one value of a type from
// another, and findMixers keeps it from relying on that where it would matter.
type tracer struct {
	*wait
	mu       *mutex
	watched  map[*types.Var]bool // what the condition reads, and the fields on the way to that
	relevant map[*function]bool  // those that use any of that, the mutex or a Cond, and their callers
	flags    map[*function][]*types.Var
	mixers   map[*function]bool // those that use two values with this Cond

	results map[visit][]state
	current map[visit]bool // begun in this pass
	grew    bool           // this pass has added a result

	lends    bool     // an entry expects the lock to be held, and lets go of it
	unseen   ast.Node // a call that cannot be followed, while a signal is due
	unseenAt state
	changers []*function // those that change what the condition reads
	helped   set         // the facts that something can make true
}

// A hold is how a path has the mutex.
type hold uint8

const (
	free hold = iota
	reading
	writing
	nested          // locked again, which must be in another value
	nestedInReading // likewise, with the first for reading
)

// A state is what is known at one point of a path.
type state struct {
	hold hold

	// Of the critical section:
	isSignalled bool
	wasTrue     bool // the condition held when it began
	known       set  // the facts that did
	refuted     set  // the facts that are false now
	touched     set  // the facts that it has changed

	due     set      // the terms that may have come true since the last signal
	change  ast.Node // the first that made one due
	isOnly  bool     // nothing that the condition reads has changed since
	isStep  bool     // it is the only one, and was a step of one
	release ast.Node // where the lock was let go since
	copied  copied

	isSetUp          bool  // the function is making the value, which nobody else has yet
	setUpChange      bool  // it has made a change without the lock
	flagsSet, flagOn set   // the flags with known values, and those that are true
	result           truth // of the last call
}

// A copied says that a local variable equals what was last changed, or what was
// read since, so that a test of the one is a test of the other. Both are as in a fact.
type copied struct{ local, value string }

type truth uint8

const (
	unknown truth = iota
	isTrue
	isFalse
)

func truthOf(b bool) truth {
	if b {
		return isTrue
	}
	return isFalse
}

type visit struct {
	f     *function
	state state
	scope string
}

func (w *wait) trace() {
	t := &tracer{wait: w, mu: w.cond.mutex, watched: make(map[*types.Var]bool), results: make(map[visit][]state)}
	t.findRelevant()
	t.findFlags()
	t.findMixers()
	// A recursive call sees the results of the pass before.
	for t.grew = true; t.grew && w.doubt == ""; {
		t.grew, t.current = false, make(map[visit]bool)
		for _, f := range w.functions {
			if f.isEntry && t.relevant[f] {
				for _, s := range t.call(f, state{}, nil) {
					t.fail(s, "the signal is withheld on some path")
				}
			}
		}
	}
	if t.lends && t.unseen != nil {
		t.unseenAt.release = t.unseen
		t.fail(t.unseenAt, "the signal comes after a call that may let go of the lock")
	}
	if t.lends && len(w.goal.open) > 0 && slices.ContainsFunc(w.goal.needs, func(n need) bool { return w.isExported(n.key[len(n.key)-1]) }) {
		w.doubtf("other packages can take the lock and change %s, which cannot be seen", w.goal.open[0])
	}
	if w.goal.latches&^t.helped != 0 {
		w.doubtf("the loop waits before it tests what no signal is for, so its meaning depends on the signal itself")
	}
	w.changers = t.changers
}

func (t *tracer) findRelevant() {
	for _, n := range t.goal.needs {
		for _, v := range slices.Concat(n.through, n.key) {
			t.watched[v] = true
		}
	}
	var direct []*function
	variables := slices.AppendSeq(slices.Clone(t.mu.variables), maps.Keys(t.watched))
	for _, c := range t.mu.conds {
		variables = append(variables, c.v)
	}
	for _, v := range variables {
		for _, use := range t.uses[v] {
			direct = append(direct, t.functionAround(use))
		}
		for _, use := range t.promoted[v] {
			direct = append(direct, t.functionAround(use))
		}
	}
	for _, assign := range t.structAssignments() {
		if slices.ContainsFunc(assign.Lhs, func(e ast.Expr) bool { return t.hasWatched(t.info.TypeOf(e)) }) {
			direct = append(direct, t.functionAround(assign))
		}
	}
	t.relevant = withCallers(direct)
}

// hasWatched reports whether typ is a struct or an array with a watched field in it.
func (t *tracer) hasWatched(typ types.Type) bool {
	return hasField(typ, func(v *types.Var) bool { return t.watched[v] })
}

// hasField reports whether a copy of a value of type t copies a field that matches.
func hasField(t types.Type, matches func(*types.Var) bool) bool {
	switch t := underlying(t).(type) {
	case *types.Array:
		return hasField(t.Elem(), matches)
	case *types.Struct:
		for field := range t.Fields() {
			if matches(field.Origin()) || hasField(field.Type(), matches) {
				return true
			}
		}
	}
	return false
}

func (m *migration) structAssignments() []*ast.AssignStmt {
	if m.wholeAssignments == nil {
		m.wholeAssignments = []*ast.AssignStmt{}
		for n := range m.nodes() {
			if assign, ok := n.(*ast.AssignStmt); ok && assign.Tok == token.ASSIGN && slices.ContainsFunc(assign.Lhs, func(e ast.Expr) bool {
				return is[*types.Struct](underlying(m.info.TypeOf(e)))
			}) {
				m.wholeAssignments = append(m.wholeAssignments, assign)
			}
		}
	}
	return m.wholeAssignments
}

// findMixers finds the functions that reach the Cond, or what lies beside it, in more
// than one value. Their tests may be about the other one. Each value that they change needs its own signal.
func (t *tracer) findMixers() {
	t.mixers = make(map[*function]bool)
	if !t.cond.v.IsField() {
		return
	}
	owners, signalled := make(map[*function][]string), make(map[*function][]string)
	for _, signal := range t.cond.signals {
		f := t.functionAround(signal)
		signalled[f] = append(signalled[f], t.resolve(t.receiver(signal), nil).up(1).String())
	}
	for _, field := range t.fieldsBeside(t.cond.v) {
		for _, use := range t.uses[field] {
			if !t.watched[field] || !is[*ast.SelectorExpr](use) {
				continue
			}
			f, p := t.functionAround(use), t.resolve(t.pathOf(use), nil)
			owner := p.up(1).String()
			owners[f] = append(owners[f], owner)
			t.mixers[f] = t.mixers[f] || owner != owners[f][0]
			if t.isAssigned(use) && signalled[f] != nil && !slices.Contains(signalled[f], owner) && !t.isInNewValue(p) {
				t.doubtf("%s changes %s, but signals only the Cond of %s", t.where(use), p, signalled[f][0])
			}
		}
	}
}

// fail gives the doubt if a signal is due.
func (t *tracer) fail(s state, what string) {
	if s.due == 0 {
		return
	}
	text := fmt.Sprintf("%s can make the condition true", t.where(s.change))
	if s.release != nil {
		text += fmt.Sprintf(", %s lets go of the lock", t.where(s.release))
	}
	t.doubtf("early wake: %s, and %s; an Await would return sooner than the Wait does, so make the change where the signal is", text, what)
}

// call returns the states in which f can return.
func (t *tracer) call(f *function, s state, in scope) (returns []state) {
	outer := s
	s.flagsSet, s.flagOn, s.result = 0, 0, unknown
	s.isSetUp = s.isSetUp || t.setsUp(f) || f.isEntry && t.isOption(f)
	key := visit{f, s, in.key()}
	if !t.current[key] {
		t.current[key] = true
		frame := &frame{tracer: t, f: f, in: in, seen: make(map[position]bool)}
		frame.run(t.graphOf(f).Blocks[0], s, "")
		for _, s := range frame.returns {
			if !slices.Contains(t.results[key], s) {
				t.results[key] = append(t.results[key], s)
				t.grew = true
			}
		}
	}
	for _, s := range t.results[key] {
		s.flagsSet, s.flagOn, s.isSetUp = outer.flagsSet, outer.flagOn, outer.isSetUp
		addOnce(&returns, s)
	}
	return returns
}

// key is the same for equal scopes.
func (in scope) key() string {
	var parts []string
	for param, p := range in {
		parts = append(parts, fmt.Sprintf("%p=%p%v", param, p.root, addresses(p.fields)))
	}
	slices.Sort(parts)
	return strings.Join(parts, " ")
}

func addresses(list []*types.Var) (text []string) {
	for _, v := range list {
		text = append(text, fmt.Sprintf("%p", v))
	}
	return text
}
