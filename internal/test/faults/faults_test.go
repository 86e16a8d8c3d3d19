package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestFaultsFitTheSource(t *testing.T) {
	for _, f := range faults {
		source, err := os.ReadFile(filepath.Join("..", "..", "..", f.file))
		require.NoError(t, err)
		faulty, err := f.apply(source)
		require.NoError(t, err, f.name)
		require.NotEqual(t, source, faulty, f.name)
	}
}
