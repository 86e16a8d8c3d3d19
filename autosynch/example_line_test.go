package autosynch_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/autosynch/monitors/autosynch"
)

// A semaphore that serves in order of arrival is one guarded operation.
func ExampleLine() {
	m := autosynch.New(2) // free permits
	acquire := autosynch.NewLine(m, autosynch.Operation[int, int]{
		Guard: func(free, n *int) bool { return *n <= *free }, // asked of the first in line only
		Body: func(free, n *int) error { // run by whoever makes it true
			*free -= *n
			return nil
		},
	})

	go m.Do(func(free *int) { *free += 3 })
	n, err := acquire.Do(context.Background(), 4)
	fmt.Println("acquired", n, err)
	// Output: acquired 4 <nil>
}

// A step on arrival can refuse a call, where waiting would do no good.
func ExampleLine_DoFunc() {
	m := autosynch.New([]string{"a", "b"})
	take := autosynch.NewLine(m, autosynch.Operation[[]string, string]{
		Guard: func(jobs *[]string, _ *string) bool { return len(*jobs) > 0 },
		Body: func(jobs *[]string, job *string) error {
			*job, *jobs = (*jobs)[0], (*jobs)[1:]
			return nil
		},
	})

	var job string
	err := take.DoFunc(context.Background(), func(*[]string, *string) (done bool, err error) {
		if take.Len() >= 100 {
			return true, errors.New("too many are waiting")
		}
		return false, nil
	}, func(taken *string) { job = *taken })
	fmt.Println(job, err)
	// Output: a <nil>
}
