package autosynch

// These instantiations exist for the inliner. A user's package compiles our generic
// methods anew for its own state type, and those methods call into internal packages
// that the user does not import. The compiler can inline such a call only if it has also
// inlined it while compiling this package, which takes an instantiation here. Without
// them, an uncontended call takes a tenth longer.
var (
	_ *Monitor[int]
	_ *Line[int, int]
	_ *EqExpr[int, int]
	_ *ThresholdExpr[int, int]
	_ *Table[int, int]
	_ *SinceExpr[int]
)
