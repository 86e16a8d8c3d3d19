module github.com/autosynch/monitors

go 1.25.0

require (
	github.com/anishathalye/porcupine v0.1.4
	github.com/puzpuzpuz/xsync/v3 v3.4.0
	github.com/stretchr/testify v1.9.0
	go.uber.org/goleak v1.3.0
	golang.org/x/exp v0.0.0-20240909161429-701f63a606c0
	pgregory.net/rapid v1.3.0
)

require (
	github.com/davecgh/go-spew v1.1.1 // indirect
	github.com/kr/text v0.2.0 // indirect
	github.com/pmezard/go-difflib v1.0.0 // indirect
	gopkg.in/yaml.v3 v3.0.1 // indirect
)
