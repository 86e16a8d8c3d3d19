package cases

import "github.com/autosynch/monitors/autosynch"

var expectedToPanic = []func(){
	func() { autosynch.Func[state](nil) },
	func() { closed.Not().Named("open") },
}
