package testkit

import "os"

// Long reports whether tests are to run at full length, as they do before a
// release. Setting AUTOSYNCH_LONG_TESTS to anything asks for that.
func Long() bool { return os.Getenv("AUTOSYNCH_LONG_TESTS") != "" }

// Size returns how much work a test should do: long if [Long], and otherwise quick.
func Size(quick, long int) int {
	if Long() {
		return long
	}
	return quick
}
