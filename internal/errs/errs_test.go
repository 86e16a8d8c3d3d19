package errs_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/goleak"

	"github.com/autosynch/monitors/barber"
	"github.com/autosynch/monitors/pbuffer"
	"github.com/autosynch/monitors/structures"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestErrorsMatchAcrossPackages(t *testing.T) {
	b := pbuffer.New[int](1)
	tooLarge := b.Put(t.Context(), 1, 2)
	b.Close()
	closed := b.Put(t.Context(), 1)

	assert.ErrorIs(t, tooLarge, structures.ErrTooLarge)
	assert.ErrorIs(t, closed, structures.ErrClosed)
	assert.ErrorIs(t, closed, barber.ErrClosed)
	assert.NotErrorIs(t, closed, structures.ErrTooLarge)
}
