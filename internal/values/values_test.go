package values_test

import (
	"errors"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/autosynch/monitors/internal/values"
)

type wrapper struct{ target *int }

func (wrapper) String() string { panic("it would follow the pointer") }

func TestFormat(t *testing.T) {
	type mixed struct {
		D time.Duration
		p *int
		i any
	}
	for pattern, value := range map[string]any{
		`<nil>`:                              nil,
		`"a\\n"`:                             "a\n",
		`1s`:                                 time.Second,
		`\{1s <nil> 7\}`:                     mixed{time.Second, nil, 7},
		`\{\(\*int\)\(0x\w+\)\}`:             wrapper{new(int)},
		`\[\(\*errors.\w+\)\(0x\w+\) <nil>]`: [2]error{errors.New("x")},
		`\(\[]int\)\(0x\w+\)`:                []int{1},
		`10.0.0.1`:                           netip.MustParseAddr("10.0.0.1"),
		`2000-01-01 00:00:00 \+0000 UTC`:     time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC),
	} {
		assert.Regexp(t, "^"+pattern+"$", values.Format(value))
	}
}
