package migrate

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

// A way is a set of directions in which a value moves. False is below true, nil
// is below any pointer, and a collection moves with its length.
type way uint8

const (
	up way = 1 << iota
	down
	either = up | down
)

func (d way) reversed() way { return d&up<<1 | d&down>>1 }

// A motion says how a variable moves, and how what it refers to does.
type motion struct{ value, elements way }

func (m motion) meets(other motion) bool {
	return m.value&other.value != 0 || m.elements&other.elements != 0
}

// A need is a variable or field that a fact reads, and the motion that can make the fact true.
type need struct {
	motion
	key     []*types.Var // A change is to this need if its path ends so.
	through []*types.Var // the fields on the way to it
	fact    int
	isWhole bool // it is all of the fact's x
	isSize  bool // the fact asks whether the collection in it has anything
}

// isFickle reports whether any change can leave the fact false, or make a test of it panic
// that comes too soon: s.result.err needs a result, and s.items[0] an item.
func (n need) isFickle() bool {
	t := n.key[len(n.key)-1].Type()
	return n.value == either && (n.isWhole || isReference(t)) || n.elements == either || n.elements != 0 && !isMap(t)
}

// A goal is a wait's condition, taken apart.
type goal struct {
	facts   []fact
	private set   // the facts that are about one waiter, and so cannot be known of all
	latches set   // those that only a test after the Wait has; they must stay true, or the Await could miss their signal or end before it
	terms   []set // the condition holds if all the facts of one of these do
	needs   []need

	open []string // what code that is not at hand could change
}

// A set holds indexes of facts or of terms.
type set uint64

func (s set) has(i int) bool { return s&(1<<i) != 0 }

// A needFinder finds the needs of one fact.
type needFinder struct {
	*wait
	fact  int
	x     ast.Expr // the fact's x, if its y is constant
	depth int
}

// readGoal sets w.goal, or gives a doubt.
func (w *wait) readGoal() {
	w.goal = new(goal)
	for i, steps := range [][]step{w.round.before, w.round.after} {
		exit := w.inline(exitOf(steps), nil, 0)
		if exit == nil {
			continue
		}
		terms := exit.terms()
		for _, leaves := range terms {
			var term set
			for _, leaf := range leaves {
				term |= 1 << w.addFact(leaf, i > 0)
			}
			addOnce(&w.goal.terms, term)
		}
		if terms == nil || len(w.goal.terms) > maxTerms || len(w.goal.facts) > maxTerms {
			w.doubtf("the condition has too many cases to check")
		}
	}
}

func (w *wait) addFact(leaf *formula, isLatch bool) int {
	g, isPrivate := w.goal, false
	f := w.factOf(leaf, func(p path) { isPrivate = isPrivate || !w.isCommon(p) })
	same := func(other fact) bool { return f.implies(other, false) && other.implies(f, false) }
	if i := slices.IndexFunc(g.facts, same); i >= 0 && !isPrivate && !g.private.has(i) {
		return i
	}
	i := len(g.facts)
	g.facts = append(g.facts, f)
	if isPrivate {
		g.private |= 1 << i
	}

	if isLatch {
		g.latches |= 1 << i
	}

	finder := needFinder{wait: w, fact: i}
	x, op, y, ok := w.comparison(leaf)
	if !ok {
		x, op = leaf.expr, token.GTR
		if leaf.negated {
			op = token.LSS
		}
	} else if w.constantOf(x) != nil {
		x, y = y, x
	}
	if f.value != nil {
		finder.x = ast.Unparen(x)
	}
	direction := wayTo(f, outcomesOf[op])
	finder.read(x, direction, leaf.scope)
	if y != nil {
		finder.read(y, direction.reversed(), leaf.scope)
	}
	return i
}

// wayTo returns the way in which x must move for the fact to come true, given the outcomes as they are written.
func wayTo(f fact, written outcomes) way {
	if f.value != nil {
		written = f.outcomes
	}
	switch isLeast := f.value != nil && isZero(f.value); {
	case written&greater == 0 && (written&less != 0 || isLeast):
		return down
	case written&less == 0 && written&greater != 0, written == less|greater && isLeast:
		return up
	}
	return either
}

func isZero(v constant.Value) bool {
	switch v.Kind() {
	case constant.Bool:
		return !constant.BoolVal(v)
	case constant.String:
		return constant.StringVal(v) == ""
	}
	return constant.Sign(v) == 0
}

// isCommon reports whether the path means the same to all who wait on the Cond.
func (w *wait) isCommon(p path) bool {
	own := w.resolve(w.path, nil)
	return isGlobal(p.root) || p.root == own.root && len(p.fields) > 0 ||
		w.cond.v.Kind() == types.LocalVar && holds(w.functionAround(w.names[w.cond.v]).node, p.root.Pos()) &&
			w.functionAround(w.names[p.root]) == w.functionAround(w.names[w.cond.v]) && !w.isInLoop(w.names[p.root]) && !slices.Contains(w.round.assigned, p.root)
}

// measure matches the methods whose result goes up and down with a collection.
var measure = regexp.MustCompile(`^(Len|Length|Size|Has|Contains|Front|Back|Load\w*)$`)

// read adds the needs of e, for a fact that e can make true by moving in the direction.
func (n needFinder) read(e ast.Expr, direction way, in scope) {
	if e == nil || n.constantOf(e) != nil || n.info.Types[e].IsType() {
		return
	}
	if n.depth++; n.depth > 8*maxDepth {
		n.doubtf("the condition is too deep to check")
		return
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident, *ast.SelectorExpr:
		n.readPath(n.pathOf(e), motion{value: direction}, in, e == n.x)
		if t := n.info.TypeOf(e); !isPointer(t) && structOf(t) != nil && n.named(e) != nil {
			for field := range structOf(t).Fields() {
				if field.Pkg() == n.pkg {
					n.readPath(n.pathOf(e).then(field.Origin()), motion{either, either}, in, false)
				}
			}
		} else if is[*types.Array](underlying(t)) {
			n.readElements(e, motion{either, either}, in)
		}
	case *ast.StarExpr:
		n.readElements(e.X, motion{direction, direction}, in)
	case *ast.IndexExpr:
		if isFunc(n.info.TypeOf(e.X)) {
			return
		}
		n.readElements(e.X, motion{elements: direction}, in)
		n.read(e.Index, either, in)
	case *ast.BinaryExpr:
		x, y := either, either
		switch e.Op {
		case token.ADD, token.LAND, token.LOR:
			x, y = direction, direction
		case token.SUB, token.GTR, token.GEQ:
			x, y = direction, direction.reversed()
		case token.LSS, token.LEQ:
			x, y = direction.reversed(), direction
		case token.EQL, token.NEQ:
			if fixed := n.constantOf(e.Y); fixed != nil && isZero(fixed) {
				if x = direction; e.Op == token.EQL {
					x = direction.reversed()
				}
			}
		}
		n.read(e.X, x, in)
		n.read(e.Y, y, in)
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			n.read(e.X, direction.reversed(), in)
		} else {
			n.readAll(e, in)
		}
	case *ast.CallExpr:
		n.readCall(e, direction, in)
	default:
		n.readAll(e, in)
	}
}

// readAll is read for all the expressions in a node, whichever way they move.
func (n needFinder) readAll(node ast.Node, in scope) {
	ast.Inspect(node, func(inner ast.Node) bool {
		e, ok := inner.(ast.Expr)
		if !ok || inner == node {
			return true
		}
		if t := n.info.TypeOf(e); isMap(t) || is[*types.Slice](underlying(t)) {
			n.readElements(e, motion{either, either}, in)
		} else if !n.isAssigned(e) {
			n.read(e, either, in)
		}
		return false
	})
}

// readBody is read for the result of a function. It sees through "if test { return true }", also in a loop.
func (n needFinder) readBody(body *ast.BlockStmt, direction way, in scope) {
	resultOf := func(stmt ast.Stmt) ast.Expr {
		if ret, ok := stmt.(*ast.ReturnStmt); ok && len(ret.Results) == 1 {
			return ret.Results[0]
		}
		return nil
	}
	for _, stmt := range body.List {
		test, _ := stmt.(*ast.IfStmt)
		loop, _ := stmt.(*ast.RangeStmt)
		var fixed constant.Value
		if test != nil && test.Init == nil && test.Else == nil && len(test.Body.List) == 1 && !n.isNil(resultOf(test.Body.List[0])) {
			fixed = n.constantOf(resultOf(test.Body.List[0]))
		}
		switch {
		case resultOf(stmt) != nil:
			n.read(resultOf(stmt), direction, in)
		case fixed != nil && fixed.Kind() == constant.Bool && constant.BoolVal(fixed):
			n.read(test.Cond, direction, in)
		case fixed != nil && fixed.Kind() == constant.Bool:
			n.read(test.Cond, direction.reversed(), in)
		case loop != nil:
			n.readAll(&ast.ExprStmt{X: loop.X}, in)
			n.readBody(loop.Body, direction, in)
		default:
			n.readAll(stmt, in)
		}
	}
}

func (n needFinder) readElements(e ast.Expr, m motion, in scope) {
	if p := n.pathOf(e); p.last() != nil {
		n.readPath(p, m, in, false)
	} else if index, ok := p.base.(*ast.IndexExpr); ok {
		n.read(index, either, in)
	} else if slice, ok := p.base.(*ast.SliceExpr); ok {
		n.readAll(slice, in)
	} else if result, inner := n.resultOf(p.base, in); result != nil {
		n.readElements(result, m, inner)
	} else if !n.isNew(p.base) && n.constantOf(e) == nil {
		n.doubtf("it cannot be seen what changes %s", types.ExprString(e))
	} else {
		n.readAll(p.base, in)
	}
}

func (n needFinder) readCall(call *ast.CallExpr, direction way, in scope) {
	name := n.calleeName(call)
	callees, _ := n.valuesOf(call.Fun)
	switch {
	case name == "panic":
	case n.info.Types[call.Fun].IsType() && hasInfo(n.info.TypeOf(call), types.IsNumeric), name == "min", name == "max":
		for _, arg := range call.Args {
			n.read(arg, direction, in)
		}
	case name == "len" && isMap(n.info.TypeOf(call.Args[0])):
		n.readElements(call.Args[0], motion{value: direction}, in)
	case name == "len" && n.pathOf(call.Args[0]).last() != nil:
		n.readPath(n.pathOf(call.Args[0]), motion{value: direction}, in, call == n.x)
	case name == "len":
		n.read(call.Args[0], direction, in)
	case name == "cap":
		n.read(call.Args[0], either, in)
	case len(callees) > 0:
		for _, f := range callees {
			n.readBody(f.body, direction, n.enter(f, call, in))
			for param, arg := range n.arguments(f, call) {
				if n.isReassigned(param) {
					n.readPath(arg, motion{either, either}, in, false)
				}
			}
		}
		if n.functionOf(call.Fun) == nil && n.isCaptured(n.named(call.Fun)) && n.isReassigned(n.named(call.Fun)) {
			n.read(call.Fun, either, in)
		}
		if last := len(call.Args) - 1; last >= 0 && callees[0].signature.Variadic() {
			n.readAll(call, in)
		}
	default:
		n.readOpaque(call, direction, in)
	}
}

// readOpaque is readCall for a function that is not in the package. It may read all of each operand.
func (n needFinder) readOpaque(call *ast.CallExpr, direction way, in scope) {
	callee, _ := typeutil.Callee(n.info, call).(*types.Func)
	whole := motion{either, either}
	if callee != nil && measure.MatchString(callee.Name()) {
		whole = motion{value: direction}
	} else if callee != nil && strings.HasSuffix(callee.Name(), "Empty") {
		whole = motion{value: direction.reversed()}
	}
	var operands []path
	if method := n.methodOf(call); method != nil {
		operands = append(operands, n.receiver(method))
	}
	for _, arg := range call.Args {
		switch t := n.info.TypeOf(arg); {
		case isFunc(t):
			callbacks, _ := n.valuesOf(arg)
			for _, f := range callbacks {
				n.readAll(f.body, in)
			}
		case isReference(t) && !isInterface(t) && !n.isNil(arg) && (len(operands) == 0 || !isPointer(t)):
			operands = append(operands, n.pathOf(arg))
		default:
			n.read(arg, either, in)
		}
	}
	for _, p := range operands {
		if p.last() == nil {
			n.readElements(p.base, motion{either, either}, in)
			continue
		}
		if callee != nil && callee.Pkg() != nil && callee.Pkg().Path() == "sync/atomic" {
			n.checkAtomic(n.resolve(p, in))
		}
		n.readContents(p, whole, in)
	}
}

// checkAtomic takes nothing on trust, since an atomic is there to be changed without the lock.
// Nor does the tracer tell this value's lock from that of another, which would wake nobody here.
func (n needFinder) checkAtomic(p path) {
	v := p.last()
	isLocal := len(p.fields) == 0 && !isGlobal(v)
	switch {
	case n.isExported(v), n.leaks(v, true), isPointer(v.Type()) && !n.isOwnMade(v):
		n.doubtf("other code can change the atomic %s without the lock, which wakes no Await; call Recheck in the signal's place", p)
	case n.cond.v.IsField() && !isLocal && !n.isCondOwner(p):
		n.doubtf("the atomic %s is not beside the Cond, so it may change under another lock; call Recheck in the signal's place", p)
	}
}

func (n needFinder) readPath(p path, m motion, in scope, isWhole bool) {
	if m.elements != 0 || p.last() != nil && isMap(p.last().Type()) {
		n.readContents(p, m, in)
	} else {
		n.add(n.resolve(p, in), m, in, isWhole, false)
	}
}

// readContents is for a read of what the path refers to, which may have other names.
func (n needFinder) readContents(p path, m motion, in scope) {
	n.add(n.resolve(p, in), m, in, false, true)
}

func (n needFinder) add(p path, m motion, in scope, isWhole, isContents bool) {
	if p.last() == nil {
		if !is[*ast.Ident](p.base) && !is[*ast.SelectorExpr](p.base) { // It is an argument, and not a function's name.
			n.read(p.base, either, in)
		}
		return
	}
	variables := p.variables()
	switch {
	case p.root == nil:
		n.read(p.base, either, in)
		variables = p.fields
	case slices.Contains(n.round.assigned, p.root):
		if len(p.fields) > 0 || isContents {
			n.readAssigned(p.root, motion{either, either}, isContents && len(p.fields) == 0)
		} else {
			n.readAssigned(p.root, m, false)
		}
		variables = p.fields
	case len(p.fields) > 0 && p.root == n.path.root, n.isSteady(p.root) && (len(p.fields) > 0 || !isContents || !isReference(p.root.Type())):
		variables = p.fields
	case len(p.fields) == 0 && isContents && isReference(p.root.Type()) && !isGlobal(p.root) && !n.isOwnMade(p.root):
		if !n.isInCallee(p.root) {
			n.doubtf("it cannot be seen what changes what %s refers to", p.root.Name())
		}
		return
	}
	if len(variables) > 0 && n.cond.route.isShared && !n.isCondOwner(p) {
		n.doubtf("several of this Cond may share the mutex and %s, so a signal chooses who wakes; say whose turn it is in a field", p)
	}
	for i, v := range variables {
		own := need{motion: motion{value: either}, fact: n.fact, key: n.keyOf(variables[:i+1]), through: variables[:i]}
		switch {
		case i == len(variables)-1:
			own.motion, own.isWhole = m, isWhole
			own.isSize = isContents && m == motion{value: up} && n.goal.facts[n.fact].isSome()
		case !isReference(v.Type()):
			continue // A change of the whole struct is a change of each field.
		}
		n.checkClosed(v, isContents && i == len(variables)-1)
		n.goal.needs = append(n.goal.needs, own)
	}
}

// readAssigned reads the values that the round gives to its variable v.
func (n needFinder) readAssigned(v *types.Var, m motion, isContents bool) {
	for _, s := range n.round.steps() {
		if s.assign == nil {
			continue
		}
		i := slices.IndexFunc(s.assign.Lhs, func(e ast.Expr) bool { return n.named(e) == v })
		if i < 0 {
			continue
		}
		value := s.assign.Rhs[min(i, len(s.assign.Rhs)-1)]
		index, isLookup := ast.Unparen(value).(*ast.IndexExpr)
		switch isTuple := len(s.assign.Lhs) > len(s.assign.Rhs); {
		case isTuple && isLookup && i == 1:
			n.readElements(index.X, motion{value: m.value}, nil)
			n.read(index.Index, either, nil)
		case isContents:
			n.readElements(value, m, nil)
		case isTuple && !isLookup:
			n.read(value, either, nil)
		default:
			n.read(value, m.value, nil)
		}
	}
}

// isSteady reports whether v is a local variable that cannot change during the wait.
func (n needFinder) isSteady(v *types.Var) bool {
	if isGlobal(v) {
		return false
	}
	return !n.leaks(v, false) && !slices.ContainsFunc(n.uses[v], func(use ast.Expr) bool {
		isAddressed := addressed(n.parent[use]) != nil || structOf(v.Type()) != nil && !isPointer(v.Type()) || is[*types.Array](underlying(v.Type()))
		return (n.isAssigned(use) || isAddressed) && (n.functionAround(use) != n.functionAround(n.names[v]) || n.isCaptured(v))
	})
}

// isInCallee reports whether v belongs to a function that the condition calls, all of whose reads are noted anyway.
func (n needFinder) isInCallee(v *types.Var) bool {
	return !holds(around[ast.Decl](n.source, n.functionAround(n.sel).node), v.Pos()) && v.Kind() == types.LocalVar && !n.isCaptured(v)
}

// isOwnMade reports whether every value of v is made for it, or from its last one.
func (s *source) isOwnMade(v *types.Var) bool {
	return v.Kind() != types.ParamVar && v.Kind() != types.RecvVar && !slices.ContainsFunc(s.stores[v], func(value ast.Expr) bool {
		if value == nil {
			return true
		}
		switch e := ast.Unparen(value).(type) {
		case *ast.SliceExpr:
			return s.pathOf(e.X).last() != v
		case *ast.CallExpr:
			name := s.calleeName(e)
			isMaker := name == "append" || name == "slices.Delete" || strings.HasPrefix(name[strings.LastIndex(name, ".")+1:], "New") &&
				!slices.ContainsFunc(e.Args, func(arg ast.Expr) bool { return isReference(s.info.TypeOf(arg)) && !s.isNil(arg) && !s.isNew(arg) })
			return !isMaker && !s.isNew(e)
		}
		return !s.isNew(value) && !s.isNil(value)
	})
}

// isCondOwner reports whether the path stays within the value that has the Cond.
func (n needFinder) isCondOwner(p path) bool {
	own := n.resolve(n.path, nil)
	if len(own.fields) == 0 {
		return len(p.fields) == 0 && p.root.Parent() == own.root.Parent()
	}
	if !p.within(own.up(1)) {
		return false
	}
	// The pointer that leads to the mutex leads to what is shared.
	rest := p.fields[len(own.fields)-1:]
	return len(rest) > 0 && !slices.ContainsFunc(rest[:len(rest)-1], func(field *types.Var) bool { return isPointer(field.Type()) })
}

// keyOf returns the longest end of the list that every path to its last variable must have.
func (n needFinder) keyOf(variables []*types.Var) []*types.Var {
	i := len(variables) - 1
	for ; i > 0; i-- {
		holder := variables[i-1]
		isSole := holder.IsField() && !n.isExported(holder) && !n.leaks(holder, true) && (!isReference(holder.Type()) || n.isOwnMade(holder))
		if !isSole {
			break
		}
	}
	return variables[i:]
}

// checkClosed notes the ways in which v could change unseen.
func (n needFinder) checkClosed(v *types.Var, isContents bool) {
	if file := n.ignored.mentioning(v, isOnlyRead); file != "" {
		n.doubtf("%s may change %s, and is not part of this build", file, v.Name())
	}
	isOpaque := structOf(v.Type()) != nil && !isPointer(v.Type())
	switch {
	case n.leaks(v, false) && !isOpaque, isContents && slices.ContainsFunc(n.uses[v], n.lendsElement):
		n.doubtf("the address of %s is handed on, so its changes cannot be seen", v.Name())
	case n.isExported(v), n.leaks(v, isContents), isContents && isReference(v.Type()) && (isInterface(v.Type()) || !n.isOwnMade(v)):
		addOnce(&n.goal.open, v.Name())
	}
}

// lendsElement recognizes &use[i], unless that is an atomic's operand, or a struct whose fields are traced by their own names.
func (s *source) lendsElement(use ast.Expr) bool {
	index, ok := s.parent[use].(*ast.IndexExpr)
	if !ok || index.X != use || addressed(s.parent[index]) == nil {
		return false
	}
	if call, ok := s.parent[s.parent[index]].(*ast.CallExpr); ok && strings.HasPrefix(s.calleeName(call), "sync/atomic.") {
		return false
	}
	t := s.info.TypeOf(index)
	return isPointer(t) || structOf(t) == nil || !s.isOwnStruct(t)
}
