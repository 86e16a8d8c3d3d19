package autosynch_test

import (
	"context"
	"fmt"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/exp/constraints"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

type comparison[T any] struct {
	text      string
	predicate autosynch.Predicate[T]
	plain     func(value T) bool
}

func identity[T any](v *T) T { return *v }

func equalities[T comparable](keys []T) (all []comparison[T]) {
	e := autosynch.Eq(identity[T]) //autosynchvet:ignore One for each test.
	for _, k := range keys {
		all = append(all, comparison[T]{fmt.Sprintf("== %#v", k), e.Is(k), func(v T) bool { return v == k }})
	}
	return all
}

func orderings[T constraints.Ordered](keys []T) []comparison[T] {
	all, e := equalities(keys), autosynch.Threshold(identity[T]) //autosynchvet:ignore One for each test.
	for _, k := range keys {
		all = append(all,
			comparison[T]{fmt.Sprint(">= ", k), e.AtLeast(k), func(v T) bool { return v >= k }},
			comparison[T]{fmt.Sprint("> ", k), e.Above(k), func(v T) bool { return v > k }},
			comparison[T]{fmt.Sprint("<= ", k), e.AtMost(k), func(v T) bool { return v <= k }},
			comparison[T]{fmt.Sprint("< ", k), e.Below(k), func(v T) bool { return v < k }})
	}
	return all
}

// agreeWithGo checks each comparison and its negation, directly and through the
// indexes, for every change from one of the values to another.
func agreeWithGo[T any](t *testing.T, values []T, comparisons []comparison[T]) {
	t.Helper()
	for _, c := range comparisons {
		comparisons = append(comparisons, comparison[T]{"not " + c.text, c.predicate.Not(), func(v T) bool { return !c.plain(v) }})
	}
	synctest.Test(t, func(t *testing.T) {
		for _, from := range values {
			for _, to := range values {
				m := autosynch.New(from)
				m.SetScanLimit(0)
				ctx, cancel := context.WithCancel(background)
				channels := make([]<-chan struct{}, len(comparisons))
				for i, c := range comparisons {
					channels[i] = m.Notify(ctx, c.predicate)
					require.Equal(t, c.plain(from), testkit.Fired(channels[i]), "%#v %s", from, c.text)
				}
				m.Do(func(v *T) { *v = to })
				for i, c := range comparisons {
					require.Equal(t, c.plain(from) || c.plain(to), testkit.Fired(channels[i]), "%#v to %#v %s", from, to, c.text)
				}
				require.NoError(t, m.Audit())
				cancel()
			}
		}
	})
}

func ordered[T constraints.Ordered](t *testing.T, values ...T) {
	t.Helper()
	agreeWithGo(t, values, orderings(values))
}

func unordered[T comparable](t *testing.T, values ...T) {
	t.Helper()
	agreeWithGo(t, values, equalities(values))
}

func TestKeysMeanWhatTheyMeanInGo(t *testing.T) {
	type (
		label string
		point struct {
			x float64
			s string
		}
	)
	nan, inf, minusZero := math.NaN(), math.Inf(1), math.Copysign(0, -1)
	ordered(t, math.MinInt, -1, 0, 1, math.MaxInt)
	ordered[int8](t, math.MinInt8, -1, 0, math.MaxInt8)
	ordered[int16](t, math.MinInt16, -1, 0, math.MaxInt16)
	ordered[int32](t, math.MinInt32, -1, 0, math.MaxInt32)
	ordered[time.Duration](t, math.MinInt64, -1, 0, math.MaxInt64)
	ordered[uint8](t, 0, 127, 128, math.MaxUint8)
	ordered[uint64](t, 0, math.MaxInt64, math.MaxInt64+1, math.MaxUint64)
	ordered(t, nan, -inf, -1.5, -math.SmallestNonzeroFloat64, minusZero, 0, math.MaxFloat64, inf)
	ordered(t, float32(nan), float32(-inf), -2, float32(minusZero), 0, 0.1)
	ordered[label](t, "", "a", "a\x00", "ab", "\xff")
	unordered(t, false, true)
	unordered(t, 0, 1i, complex(nan, 0), complex(minusZero, 0))
	unordered(t, point{}, point{minusZero, ""}, point{nan, ""}, point{0, "a"})
	unordered(t, nil, new(int), new(int))
	unordered[any](t, nil, int64(1), uint64(1), "1", label("1"), nan, point{})
}

func TestUncomparableInInterface(t *testing.T) {
	agreeWithGo(t, []any{0, 1, []int{1}}, equalities([]any{1, 2, "x"}))
	agreeWithGo(t, []any{0, 1}, equalities([]any{1, []int{1}}))

	m := autosynch.New[any]([]int{1})
	p := equalities([]any{[]int{1}})[0].predicate
	assert.Panics(t, func() { m.TryWhen(p, func(*any) {}) }, "as == does")
}
