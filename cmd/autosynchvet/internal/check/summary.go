package check

import (
	"go/ast"
	"go/types"
	"regexp"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// A summary says what a call does to locks. To hold a mutex is to be inside it.
type summary struct {
	enters  []place // and so must not be called inside
	keeps   []place // is still inside on return, unless it fails
	leaves  []place // expects to be called inside
	waits   []place // likewise, but stays
	looks   []place // likewise, but only at one of its lines
	unsure  []place // may be inside or outside on return
	touches []place // locks on some path, perhaps for good
	opaque  bool    // may take a lock that has no name here
}

func (s *summary) lists() []*[]place {
	return []*[]place{&s.enters, &s.keeps, &s.leaves, &s.waits, &s.looks, &s.unsure, &s.touches}
}

// mayEnter reports whether the call could take the lock, under whatever name.
func (s *summary) mayEnter(lock place) bool {
	return s.opaque || slices.ContainsFunc(slices.Concat(s.touches, s.unsure), func(p place) bool {
		return !p.known() || mayBeSame(p, lock)
	})
}

// uses returns the locks that the call enters, leaves or waits in.
func (s *summary) uses() []place { return slices.Concat(s.enters, s.leaves, s.waits) }

func mayBeSame(p, q place) bool {
	return p.isDeclaredAs(q) || p.known() && q.known() && (isReference(p.declaration().Type()) || isReference(q.declaration().Type()))
}

func contains(places []place, p place) bool { return slices.ContainsFunc(places, p.is) }

// effect returns what the call does, in the caller's terms.
func (c *checker) effect(call *ast.CallExpr) *summary {
	method, lock := c.lockMethod(call.Fun)
	switch m := []place{lock}; method {
	case "":
	case "AllowHandOff", "Recheck", "RLocker":
		return new(summary)
	case "WaitUntil", "Await", "AwaitContext", "RAwait", "RAwaitContext":
		return &summary{waits: m}
	case "Exit", "Unlock", "RUnlock":
		return &summary{leaves: m}
	case "ExitWhen":
		return &summary{leaves: m, waits: m}
	case "Enter", "EnterWhen", "Lock", "RLock":
		return &summary{enters: m, keeps: m, touches: m}
	case "TryLock", "TryRLock":
		return &summary{keeps: m, touches: m}
	default:
		return &summary{enters: m}
	}

	switch method, monitor := c.lineMethod(call.Fun); {
	case slices.Contains(lineMethodsThatEnter, method):
		return &summary{enters: []place{monitor}}
	case method != "":
		return &summary{looks: []place{monitor}}
	case c.calleeIn(libraryPath, call) == "NewLine":
		return new(summary)
	}

	f := c.functionOf(call.Fun)
	if f == nil {
		return c.effectOfUnknown(call)
	}
	s := *c.summarize(f)
	for _, list := range s.lists() {
		*list = slices.Clone(*list)
		for i, p := range *list {
			(*list)[i] = c.inCaller(p, f, call)
		}
	}
	return &s
}

// effectOfUnknown is effect for a function whose source is not at hand.
func (c *checker) effectOfUnknown(call *ast.CallExpr) *summary {
	s := new(summary)
	for _, arg := range call.Args {
		if isLock(c.info.TypeOf(arg)) {
			s.unsure = append(s.unsure, c.placeOf(arg))
		}
	}
	switch callee := typeutil.Callee(c.info, call).(type) {
	case *types.Builtin:
	case *types.Func:
		s.opaque = speaksOfLocking.MatchString(callee.Name())
	default:
		s.opaque = !c.info.Types[call.Fun].IsType()
	}
	return s
}

// speaksOfLocking matches a name or comment that hints at who holds a lock.
var speaksOfLocking = regexp.MustCompile(`(?i:(^|[^b])lock|\benter|\bhold|\bheld|\binside)|Enter`)

// effectOfValue is effect for a function that is mentioned but not called.
func (c *checker) effectOfValue(fun ast.Expr) *summary { return c.effect(&ast.CallExpr{Fun: fun}) }

// summarize goes by the order of the calls in the source.
func (c *checker) summarize(f *function) *summary {
	if f.summary != nil {
		return f.summary
	}
	f.summary = new(summary)
	var s summary
	var entered []place
	f.calls(func(at cursor, call *ast.CallExpr) {
		effect, certain := c.effect(call), c.isUnconditional(at, f)
		expectInside := func(list *[]place, more []place) {
			for _, m := range more {
				if !is[*ast.GoStmt](startedBy(at)) && !s.mayEnter(m) && !contains(*list, m) {
					*list = append(*list, m)
				}
			}
		}
		expectInside(&s.waits, effect.waits)
		expectInside(&s.looks, effect.looks)
		for _, m := range effect.touches {
			if !slices.ContainsFunc(s.touches, m.isDeclaredAs) {
				s.touches = append(s.touches, m)
			}
		}
		s.opaque = s.opaque || effect.opaque || slices.ContainsFunc(effect.touches, func(m place) bool { return !m.known() })
		for _, m := range effect.enters {
			if certain && !contains(s.leaves, m) && !contains(s.unsure, m) && !contains(s.enters, m) {
				s.enters = append(s.enters, m)
			}
		}
		for _, m := range effect.keeps {
			switch {
			case contains(s.leaves, m):
				s.unsure = append(s.unsure, m)
			case !contains(entered, m) && c.handsToCaller(c.newEntry(at, m, f)):
				s.keeps = append(s.keeps, m)
			}
			entered = append(entered, m)
		}
		for _, m := range effect.leaves {
			if !contains(entered, m) && !contains(s.leaves, m) {
				s.leaves = append(s.leaves, m)
				if !certain || s.mayEnter(m) {
					s.unsure = append(s.unsure, m)
				}
			}
		}
		s.unsure = append(s.unsure, effect.unsure...)
	})
	// Callers can do nothing with unknown places, which would pile up.
	for _, places := range []*[]place{&s.enters, &s.keeps, &s.waits, &s.looks, &s.unsure, &s.touches} {
		*places = slices.DeleteFunc(*places, func(p place) bool { return !p.known() })
	}
	*f.summary = s
	return f.summary
}

// isUnconditional reports whether f makes the call outside any branch or loop.
// An early return does not count against it, unless a flag decides that return:
// the flag may say that the caller is inside.
func (c *checker) isUnconditional(call cursor, f *function) bool {
	if is[*ast.GoStmt](startedBy(call)) {
		return false
	}
	at := call
	for ; at.Parent().Node() != f.body; at = at.Parent() {
		switch n := at.Parent().Node().(type) {
		case *ast.BlockStmt, *ast.ForStmt:
			return false
		case *ast.IfStmt:
			if n.Else == at.Node() {
				return false
			}
		case *ast.BinaryExpr:
			if isLogical(n) && n.Y == at.Node() {
				return false
			}
		}
	}
	for earlier, ok := at.PrevSibling(); ok; earlier, ok = earlier.PrevSibling() {
		if c.returnsOnFlag(earlier) {
			return false
		}
	}
	return true
}

func (c *checker) returnsOnFlag(statement cursor) (found bool) {
	for ret := range statement.Preorder((*ast.ReturnStmt)(nil)) {
		for guard := range ret.Enclosing((*ast.IfStmt)(nil)) {
			for n := range ast.Preorder(guard.Node().(*ast.IfStmt).Cond) {
				if id, ok := n.(*ast.Ident); ok {
					v, ok := c.info.Uses[id].(*types.Var)
					found = found || ok && isFlag(v) && !declaredIn(v, statement.Node())
				}
			}
		}
	}
	return found
}

func isFlag(v *types.Var) bool { return hasInfo(v.Type(), types.IsBoolean) }

func hasInfo(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}
