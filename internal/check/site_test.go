package check

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryPackageOfTheLibraryIsSkippedInACallSite(t *testing.T) {
	module := strings.TrimSuffix(fileOf(Here), "internal/check/site.go")
	entries, err := os.ReadDir(filepath.Join("..", ".."))
	require.NoError(t, err)
	for _, entry := range entries {
		sources, err := filepath.Glob(filepath.Join("..", "..", entry.Name(), "*.go"))
		require.NoError(t, err)
		if len(sources) > 0 {
			isUser := slices.Contains([]string{"benchmarks", "examples", "scripts"}, entry.Name())
			assert.Equal(t, isUser, isUserFile(module+entry.Name()+"/file.go"), entry.Name())
		}
	}
	assert.True(t, isUserFile(module+"examples/memconn/conn.go"))
	assert.True(t, isUserFile("/src/app/structures/queue.go"))
}
