package check_test

import (
	"go/parser"
	"go/types"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/autosynch/monitors/cmd/autosynchvet/internal/check"
)

var printedAwait = regexp.MustCompile(`(?s)Await\((func\(\) bool \{.*?\})\)(\n\t- |$)`)

// Each printed condition must also compile where its Wait is.
func TestCond(t *testing.T) {
	analyzer := check.New()
	require.NoError(t, analyzer.Flags.Set("cond", "true"))
	results := analysistest.Run(t, withLibrary(t), analyzer, "./cond")
	require.Len(t, results, 1)

	pkg := results[0].Action.Package
	require.NotEmpty(t, results[0].Action.Diagnostics)
	for _, d := range results[0].Action.Diagnostics {
		match := printedAwait.FindStringSubmatch(d.Message)
		if match == nil {
			require.Contains(t, d.Message, "states no condition")
			continue
		}
		condition, err := parser.ParseExprFrom(pkg.Fset, "", match[1], 0)
		require.NoError(t, err, d.Message)
		require.NoError(t, types.CheckExpr(pkg.Fset, pkg.Types, d.Pos, condition, nil), d.Message)
	}
}
