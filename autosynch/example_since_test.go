package autosynch_test

import (
	"context"
	"fmt"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

type draft struct {
	text     string
	lastEdit time.Time // zero if all is saved
}

var sinceEdit = autosynch.Since(func(d *draft) time.Time { return d.lastEdit })

// Each edit puts off the save, with no timer to stop or reset.
func ExampleSince() {
	var m autosynch.Monitor[draft]
	for _, word := range []string{"to ", "be ", "saved"} {
		m.Do(func(d *draft) { d.text, d.lastEdit = d.text+word, time.Now() })
	}
	err := m.When(context.Background(), sinceEdit.AtLeast(5*time.Millisecond), func(d *draft) {
		fmt.Println(d.text)
		d.lastEdit = time.Time{}
	})
	fmt.Println(err)
	// Output:
	// to be saved
	// <nil>
}
