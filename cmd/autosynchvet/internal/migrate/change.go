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

// A change is what a statement or a call does to one place.
type change struct {
	motion
	path    path
	result  constant.Value // the new value, if it is constant
	isStep  bool           // the value moves by one
	isDeep  bool           // it may change what the place holds, field by field
	isNew   bool           // it installs a collection that has just been made, and is taken to be empty
	isPlain bool           // an assignment, where a call may have changed nothing
}

// grows and shrinks match what the methods of a collection are commonly called.
var (
	grows   = regexp.MustCompile(`^(Push|Add|Insert|Append|Write|Enqueue|Put|Fprint|ReadFrom|Grow)`)
	shrinks = regexp.MustCompile(`^(Pop|Remove|Delete|Read|Next|Dequeue|Take|Discard|Truncate|Reset|Clear|WriteTo)`)
)

// changesAt returns the changes that n itself makes. A call of one of the
// package's functions makes none: its body does. Only variables for which matters is true are considered.
func (s *source) changesAt(n ast.Node, in scope, matters func(path) bool) (list []change) {
	add := func(c change) {
		// Assigning to a parameter or an alias itself changes nothing else.
		if !c.isPlain || len(c.path.fields) > 0 {
			c.path = s.resolve(c.path, in)
		}
		list = append(list, c)
	}
	switch n := n.(type) {
	case *ast.IncDecStmt:
		direction := up
		if n.Tok == token.DEC {
			direction = down
		}
		add(s.changeOf(n.X, change{motion: motion{value: direction}, isStep: true}))
	case *ast.AssignStmt:
		for i, target := range n.Lhs {
			if id, ok := target.(*ast.Ident); ok && (id.Name == "_" || s.info.Defs[id] != nil) || s.isLazyMake(n) {
				continue
			}
			c := change{motion: motion{either, either}}
			if len(n.Lhs) == len(n.Rhs) {
				c = s.changeTo(target, n.Tok, ast.Unparen(n.Rhs[i]))
			}
			add(s.changeOf(target, c))
		}
	case *ast.RangeStmt:
		if targets, _ := assignment(n); n.Tok == token.ASSIGN {
			for _, target := range targets {
				add(s.changeOf(target, change{motion: motion{either, either}}))
			}
		}
	case *ast.CallExpr:
		for _, c := range s.changesByCall(n, func(p path) bool { return matters(s.resolve(p, in)) }) {
			add(c)
		}
	}
	return list
}

// changeOf completes c, which is a change of the target's value.
func (s *source) changeOf(target ast.Expr, c change) change {
	c.path = s.pathOf(target)
	c.isPlain = !is[*ast.StarExpr](ast.Unparen(target))
	if !c.isPlain {
		c.elements |= c.value
	}
	t := s.info.TypeOf(target)
	c.isDeep = structOf(t) != nil && !isPointer(t)
	if index, ok := ast.Unparen(target).(*ast.IndexExpr); ok {
		element := change{motion: motion{elements: c.value}}
		if isMap(s.info.TypeOf(index.X)) {
			element.value = up
		}
		return s.changeWithin(index.X, element)
	}
	return c
}

// changeWithin completes c, which is a change of what e refers to.
func (s *source) changeWithin(e ast.Expr, c change) change {
	c.path = s.pathOf(e)
	if len(c.path.fields) == 0 {
		switch outer := c.path.base.(type) {
		case *ast.IndexExpr:
			return s.changeWithin(outer.X, change{motion: motion{elements: c.value | c.elements}})
		case *ast.SliceExpr:
			return s.changeWithin(outer.X, change{motion: motion{elements: either}})
		}
	}
	return c
}

// isLazyMake recognizes "if m == nil { m = make(...) }", which changes nothing that a test reads from the map.
func (s *source) isLazyMake(assign *ast.AssignStmt) bool {
	guard, ok := s.parent[s.parent[assign]].(*ast.IfStmt)
	return ok && len(assign.Lhs) == 1 && s.parent[assign] == guard.Body && isMap(s.info.TypeOf(assign.Lhs[0])) && s.isEmpty(assign.Rhs[0]) &&
		types.ExprString(guard.Cond) == types.ExprString(assign.Lhs[0])+" == nil"
}

// isEmpty reports whether e makes a map or slice with nothing in it.
func (s *source) isEmpty(e ast.Expr) bool {
	t := s.info.TypeOf(e)
	if !isMap(t) && !is[*types.Slice](underlying(t)) {
		return false
	}
	if literal, ok := e.(*ast.CompositeLit); ok {
		return len(literal.Elts) == 0
	}
	call, ok := e.(*ast.CallExpr)
	return ok && s.calleeName(call) == "make" && (isMap(t) || s.constantOf(call.Args[1]) != nil && isZero(s.constantOf(call.Args[1])))
}

// changeTo returns how "target op value" moves the target. An amount is taken not to be
// negative, unless its name or one of its values says that it can be.
func (s *source) changeTo(target ast.Expr, op token.Token, value ast.Expr) change {
	isTarget := func(e ast.Expr) bool { return types.ExprString(e) == types.ExprString(target) }
	if e, ok := value.(*ast.BinaryExpr); ok && op == token.ASSIGN && isTarget(e.X) {
		op, value = e.Op+token.ADD_ASSIGN-token.ADD, e.Y
	}
	fixed := s.constantOf(value)
	switch op {
	case token.ADD_ASSIGN, token.SUB_ASSIGN:
		direction := up
		if (op == token.SUB_ASSIGN) != s.isNegative(value) {
			direction = down
		}
		if v := s.named(value); v != nil && (hasEitherSign.MatchString(v.Name()) || slices.ContainsFunc(s.stores[v], s.isNegative)) {
			direction = either
		}
		return change{motion: motion{value: direction}, isStep: fixed != nil && fixed.ExactString() == "1"}
	case token.ASSIGN, token.DEFINE:
	default:
		return change{motion: motion{value: either}}
	}

	isPart := func(e ast.Expr) bool { slice, ok := e.(*ast.SliceExpr); return ok && isTarget(slice.X) }
	call, _ := value.(*ast.CallExpr)
	name := ""
	if call != nil {
		name = s.calleeName(call)
	}
	switch {
	case fixed != nil && isZero(fixed):
		return change{motion: motion{down, down}, result: fixed}
	case fixed != nil && fixed.Kind() == constant.Bool:
		return change{motion: motion{value: up}, result: fixed}
	case s.isEmpty(value):
		return change{motion: motion{down, down}}
	case isInterface(s.info.TypeOf(target)) && s.isAlwaysNew(value, 0):
		return change{motion: motion{up, either}, isNew: true}
	case isPart(value) && !s.mayExtend(value.(*ast.SliceExpr)), strings.HasPrefix(name, "slices.Delete") && isTarget(call.Args[0]),
		name == "append" && len(call.Args) == 2 && isPart(call.Args[0]) && isPart(call.Args[1]):
		return change{motion: motion{down, either}}
	case name == "append" && isTarget(call.Args[0]):
		return change{motion: motion{up, either}, isStep: len(call.Args) == 2 && call.Ellipsis == token.NoPos}
	case addressed(value) != nil, name == "new", name == "errors.New", name == "fmt.Errorf":
		return change{motion: motion{up, either}, isDeep: true}
	}
	return change{motion: motion{either, either}, result: fixed}
}

var hasEitherSign = regexp.MustCompile(`(?i)delta|diff|change|adjust`)

// isNegative recognizes a negative constant, -x, and the ^x by which an unsigned atomic is lowered.
func (s *source) isNegative(e ast.Expr) bool {
	if not, ok := e.(*ast.UnaryExpr); ok && not.Op == token.XOR {
		return true
	}
	if fixed := s.constantOf(e); fixed != nil {
		return (fixed.Kind() == constant.Int || fixed.Kind() == constant.Float) && constant.Sign(fixed) < 0
	}
	if call, ok := e.(*ast.CallExpr); ok && s.info.Types[call.Fun].IsType() {
		return s.isNegative(call.Args[0])
	}
	minus, ok := e.(*ast.UnaryExpr)
	return ok && minus.Op == token.SUB
}

// isAlwaysNew reports whether e is a new struct, or a parameter that is only ever given one.
func (s *source) isAlwaysNew(e ast.Expr, depth int) bool {
	if v := s.named(e); v != nil && v.Kind() == types.ParamVar && depth < maxDepth && s.seesEveryCall(s.functionAround(s.names[v])) {
		return !slices.ContainsFunc(s.stores[v], func(arg ast.Expr) bool { return !s.isAlwaysNew(arg, depth+1) })
	}
	return e != nil && s.isNew(e) && structOf(s.info.TypeOf(e)) != nil
}

// mayExtend reports whether x[:n] looks as if it made x longer, by adding to something or by its capacity.
func (s *source) mayExtend(slice *ast.SliceExpr) bool {
	return slice.High != nil && (strings.Contains(types.ExprString(slice.High), "+") || strings.Contains(types.ExprString(slice.High), "cap("))
}

func (s *source) changesByCall(call *ast.CallExpr, matters func(path) bool) (list []change) {
	name := s.calleeName(call)
	switch name {
	case "delete", "clear":
		return []change{s.changeWithin(call.Args[0], change{motion: motion{down, down}})}
	case "copy":
		return []change{s.changeWithin(call.Args[0], change{motion: motion{elements: either}})}
	}
	callee, _ := typeutil.Callee(s.info, call).(*types.Func)
	if _, complete := s.valuesOf(call.Fun); complete || name != "" && callee == nil || s.info.Types[call.Fun].IsType() {
		return nil
	}

	c := change{motion: motion{either, either}, isDeep: true}
	switch {
	case callee == nil:
	case strings.HasPrefix(name, "sync/atomic."):
		if len(call.Args) > 0 && strings.HasPrefix(callee.Name(), "Add") {
			c.motion = s.changeTo(call, token.ADD_ASSIGN, ast.Unparen(call.Args[len(call.Args)-1])).motion
		} else if len(call.Args) > 0 {
			c.motion = s.changeTo(call, token.ASSIGN, ast.Unparen(call.Args[len(call.Args)-1])).motion
		}
	case name == "container/heap.Fix", name == "container/heap.Init", name == "sort.Sort", name == "sort.Stable":
		c.value = 0 // Only the order changes.
	case grows.MatchString(callee.Name()) && callee.Name() != "WriteTo":
		c.value = up
	case shrinks.MatchString(callee.Name()), name == "container/list.List.Init":
		c.value = down
	}

	if method := s.methodOf(call); method != nil && callee != nil {
		receiver := c
		receiver.path = s.receiver(method)
		if index, ok := receiver.path.base.(*ast.IndexExpr); ok && len(receiver.path.fields) == 0 {
			receiver = s.changeWithin(index, c)
		}
		if matters(receiver.path) && s.mayChangeReceiver(call, callee) {
			list = append(list, receiver)
		}
		c.value = either
	}
	for _, arg := range call.Args {
		t := s.info.TypeOf(arg)
		_, param := s.destination(arg)
		isShown := !isPointer(t) && (param == nil || isInterface(param) && underlying(param).(*types.Interface).Empty()) // as to a logger
		isPrinted := strings.HasPrefix(name, "fmt.") && typeName(param) != "io.Writer" && !strings.Contains(name, "scan")
		if !isReference(t) || isShown || isPrinted {
			continue
		}
		operand := c
		if is[*types.Slice](underlying(t)) {
			operand.motion = motion{elements: either}
		}
		if operand = s.changeWithin(arg, operand); matters(operand.path) && (callee != nil && isAbstract(callee) || s.effectOfCall(call).reason != "") {
			list = append(list, operand)
		}
	}
	return list
}

// mayChangeReceiver is for a method that is not this package's.
func (s *source) mayChangeReceiver(call *ast.CallExpr, method *types.Func) bool {
	if !isAbstract(method) {
		return (isReference(method.Signature().Recv().Type()) || structOf(method.Signature().Recv().Type()) != nil) && s.effectOfCall(call).reason != ""
	}
	if query.MatchString(method.Name()) || method.Name() == "Error" || method.Name() == "String" {
		return false
	}
	// Where the name says nothing, this package's implementations stand for all.
	own := s.implementations(method)
	return grows.MatchString(method.Name()) || shrinks.MatchString(method.Name()) || len(own) == 0 ||
		slices.ContainsFunc(own, func(f *function) bool { return s.effectOfFunction(f).reason != "" })
}
