package structures_test

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/autosynch/monitors/structures"
)

func nextLine() string {
	_, file, line, _ := runtime.Caller(1)
	return fmt.Sprintf("%s:%d", file, line+1)
}

func TestTheCallSiteOfAnIteratorIsTheUsersLine(t *testing.T) {
	recordCallSites(t)
	type consumer func(ctx context.Context, q *structures.Queue[int], site *string)
	inEach(t, map[string]consumer{
		"range": func(ctx context.Context, q *structures.Queue[int], site *string) {
			*site = nextLine()
			for range q.All(ctx) {
				*site = ""
			}
		},
		"slices.Collect": func(ctx context.Context, q *structures.Queue[int], site *string) {
			*site = nextLine()
			_ = slices.Collect(q.All(ctx))
		},
	}, func(t *testing.T, consume consumer) {
		q := structures.NewQueue[int](1)
		var site string
		go consume(t.Context(), q, &site)
		synctest.Wait()
		assert.Equal(t, site, q.Snapshot().Waiters[0].CallSite)
	})
}
