package autosynch

// A user's package compiles our generic methods for its own state type. It can
// inline what they call in packages that it does not import only if this package
// has inlined the same, which these instantiations bring about. Without them, an
// uncontended call takes a tenth longer.
var (
	_ *Monitor[int]
	_ *Line[int, int]
	_ *EqExpr[int, int]
	_ *ThresholdExpr[int, int]
	_ *Table[int, int]
	_ *SinceExpr[int]
)
