MODULES := . benchmarks cmd/autosynchvet
TOOLS := $(CURDIR)/.tools
LINT_VERSION := v2.15.0
LINT := $(TOOLS)/golangci-lint-$(LINT_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := $(TOOLS)/apidiff-$(APIDIFF_VERSION)/apidiff

# The race detector needs a C compiler everywhere but on macOS.
RACE := $(if $(filter 1 darwin,$(shell go env CGO_ENABLED GOOS)),-race)

FUZZTIME ?= 2m
SOAKTIME ?= 10m
DEEPER ?= 1

# $(call each,command) runs the command in every module.
each = set -e; for m in $(MODULES); do echo "== $$m: $(1)"; (cd $$m && $(1)); done

.PHONY: test checked example explore explore-deep faults fuzz soak heavy cover portability \
	lint vet api api-baseline bench bench-quick bench-once new-user

test:
	@$(if $(RACE),,echo "no C compiler: testing without the race detector")
	@$(call each,go test $(RACE) ./...)
	@$(MAKE) --no-print-directory explore

checked:
	go test -tags autosynchcheck ./...

example:
	go run ./examples/logbatch </dev/null

# One goroutine runs at a time here, so the race detector would have nothing to find.
explore:
	go test -tags explore ./internal/test/scenarios -run '^TestExplore$$'

explore-deep:
	go test -tags explore ./internal/test/scenarios -run '^TestExplore$$' -v -timeout 0 -explore.deeper $(DEEPER)

faults:
	go run ./internal/test/faults

fuzz:
	go test ./autosynch -run '^$$' -fuzz FuzzMonitor -fuzztime $(FUZZTIME) -fuzzminimizetime 5x

soak:
	go test ./autosynch -run '^TestSoak$$' -v -timeout 0 -soak $(SOAKTIME)

heavy:
	go test ./autosynch -run '^Test(MillionGoroutines|ObserversComeAndGo)$$' -heavy
	go test ./structures -run TestTimeoutsLeaveNothing

cover:
	go test ./autosynch ./internal/index -coverpkg ./autosynch,./internal/engine,./internal/await,./internal/park,./internal/snapshot,./internal/index,./internal/formula -coverprofile coverage.out
	@go tool cover -func coverage.out | awk '/^total:/ { total = $$3 + 0 } END { if (total < 95) { print "coverage is below 95%"; exit 1 } }'

portability:
	GOMAXPROCS=1 go test $(RACE) -count 1 ./...
	GOMAXPROCS=8 go test $(RACE) -count 1 ./...
	scripts/test-on.sh 386
	scripts/test-on.sh arm64
	set -e; for target in windows/amd64 darwin/arm64 js/wasm; do \
		export GOOS=$${target%/*} GOARCH=$${target#*/}; go build ./...; go vet ./...; \
	done

lint: $(LINT)
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "gofmt: $$unformatted"; exit 1; }
	@$(call each,go mod tidy -diff && go build ./... && go vet ./... && $(LINT) run)
	go vet -tags explore ./internal/... ./rwticket
	$(LINT) run --build-tags explore ./internal/... ./rwticket
	go vet -tags autosynchcheck ./...
	$(LINT) run --build-tags autosynchcheck ./autosynch ./internal/check ./internal/test/testkit ./rwticket

$(LINT):
	GOBIN=$(dir $(LINT)) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

vet:
	go -C cmd/autosynchvet build -o $(TOOLS)/autosynchvet .
	@$(call each,go vet -vettool $(TOOLS)/autosynchvet ./...)

api: $(APIDIFF)
	@scripts/api.sh $(APIDIFF) check

api-baseline: $(APIDIFF)
	@scripts/api.sh $(APIDIFF) record $(RELEASE)

$(APIDIFF):
	GOBIN=$(dir $(APIDIFF)) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

bench:
	go -C benchmarks run ./cmd/report

bench-quick:
	go -C benchmarks run ./cmd/report -quick

bench-once:
	@$(call each,go test -run NONE -bench . -benchtime 1x ./...)

new-user:
	scripts/try-as-new-user.sh
	scripts/try-vet-as-user.sh
