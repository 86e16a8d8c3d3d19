MODULES := . benchmarks cmd/autosynchvet
TOOLS := $(CURDIR)/.tools
LINT_VERSION := v2.15.0
LINT := $(TOOLS)/golangci-lint-$(LINT_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := $(TOOLS)/apidiff-$(APIDIFF_VERSION)/apidiff

# The race detector needs a C compiler everywhere but on macOS.
RACE := $(if $(filter 1 darwin,$(shell go env CGO_ENABLED GOOS)),-race)

# Compiling is most of what a check costs. Tests need no debugging information,
# and lint does the vetting. Checks that only read types need no inlining either.
OURS := github.com/autosynch/monitors/...
TEST_FLAGS := -vet=off -gcflags=$(OURS)=-dwarf=false
lint vet: export GOFLAGS := $(shell go env GOFLAGS) -gcflags=$(OURS)=-l

FUZZTIME ?= 2m
SOAKTIME ?= 10m
DEEPER ?= 1

# $(call each,command) runs the command in every module.
each = set -e; for m in $(MODULES); do echo "== $$m: $(1)"; (cd $$m && $(1)); done

# $(call tagged,tag) lists the packages that have a file which depends on the build tag.
tagged = $(sort $(dir $(shell grep -rl --include='*.go' --exclude-dir=testdata '^//go:build.*$(1)' .)))

# $(took), as the last line of a recipe, prints how long the recipe ran. make
# expands every line before it runs the first, so the inner date is the start.
took = @echo "== $@ took $$(($$(date +%s) - $(shell date +%s))) s"

# What a release must pass besides .ci/run. Each is a target that can run alone.
RELEASE_CHECKS := cover heavy bench-once new-user faults portability
RELEASE_CHECKS += long fuzz soak
RELEASE_CHECKS += migrate-real

.PHONY: test checked example explore explore-deep lint vet api api-baseline bench bench-quick count \
	test-root test-others release-check $(RELEASE_CHECKS)

# The compiler and the linters save a sixth of their time by collecting less often.
test checked lint vet api faults portability: export GOGC ?= 400
test checked lint vet api faults portability: export GOMEMLIMIT ?= 2GiB

# Two at a time, because each has stretches that keep only one processor busy. The
# explorer goes second, so that the last finds the packages that the first has built.
test:
	@$(if $(RACE),,echo "no C compiler: testing without the race detector")
	@$(MAKE) --no-print-directory -j2 test-root explore test-others
	$(took)

test-root:
	go test $(TEST_FLAGS) $(RACE) ./...

test-others:
	go -C benchmarks test $(TEST_FLAGS) $(RACE) ./...
	go -C cmd/autosynchvet test $(TEST_FLAGS) $(RACE) ./...

release-check:
	@$(MAKE) --no-print-directory --keep-going $(RELEASE_CHECKS) FUZZTIME=30s SOAKTIME=30s
	$(took)

# The tests at full length: see testkit.Size.
long:
	AUTOSYNCH_LONG_TESTS=1 go test $(TEST_FLAGS) -count 1 ./...
	$(took)

checked:
	go test $(TEST_FLAGS) -tags autosynchcheck ./...
	$(took)

example:
	go run ./examples/logbatch </dev/null

# One goroutine runs at a time here, so the race detector would have nothing to find.
explore:
	go test $(TEST_FLAGS) -tags explore ./internal/test/scenarios -run '^TestExplore$$'

explore-deep:
	go test -tags explore ./internal/test/scenarios -run '^TestExplore$$' -v -timeout 0 -explore.deeper $(DEEPER)
	$(took)

faults:
	go run ./internal/test/faults
	$(took)

fuzz:
	go test ./autosynch -run '^$$' -fuzz FuzzMonitor -fuzztime $(FUZZTIME) -fuzzminimizetime 5x
	$(took)

soak:
	go test $(TEST_FLAGS) ./autosynch -run '^TestSoak$$' -v -timeout 0 -soak $(SOAKTIME)
	$(took)

heavy:
	go test $(TEST_FLAGS) ./autosynch -run '^Test(MillionGoroutines|ObserversComeAndGo)$$' -heavy
	$(took)

cover:
	go test ./autosynch ./internal/index -coverpkg ./autosynch,./internal/engine,./internal/await,./internal/park,./internal/snapshot,./internal/index,./internal/formula -coverprofile coverage.out
	@go tool cover -func coverage.out | awk '/^total:/ { total = $$3 + 0 } END { if (total < 95) { print "coverage is below 95%"; exit 1 } }'
	$(took)

portability:
	go test $(TEST_FLAGS) $(RACE) -exec 'env GOMAXPROCS=1' -count 1 ./...
	go test $(TEST_FLAGS) $(RACE) -exec 'env GOMAXPROCS=8' -count 1 ./...
	scripts/test-on.sh 386 $(TEST_FLAGS)
	scripts/test-on.sh arm64 $(TEST_FLAGS)
	set -e; for target in windows/amd64 darwin/arm64 js/wasm; do \
		export GOOS=$${target%/*} GOARCH=$${target#*/}; go build ./...; go vet ./...; \
	done
	$(took)

lint: $(LINT)
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "gofmt: $$unformatted"; exit 1; }
	@$(call each,go mod tidy -diff && go build ./... && go vet ./... && $(LINT) run)
	go vet -tags explore $(call tagged,explore)
	$(LINT) run --build-tags explore $(call tagged,explore)
	go vet -tags autosynchcheck $(call tagged,autosynchcheck)
	$(LINT) run --build-tags autosynchcheck $(call tagged,autosynchcheck)
	$(took)

$(LINT):
	GOBIN=$(dir $(LINT)) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

vet:
	go -C cmd/autosynchvet build -o $(TOOLS)/autosynchvet .
	@$(call each,go vet -vettool $(TOOLS)/autosynchvet ./...)
	$(took)

api: $(APIDIFF)
	@scripts/api.sh $(APIDIFF) check
	$(took)

api-baseline: $(APIDIFF)
	@scripts/api.sh $(APIDIFF) record $(RELEASE)

$(APIDIFF):
	GOBIN=$(dir $(APIDIFF)) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

bench:
	go -C benchmarks run ./cmd/report -limit 21m

bench-quick:
	go -C benchmarks run ./cmd/report -quick

# go run would strip the names of functions from the profiles.
count:
	go -C benchmarks build -o $(TOOLS)/count ./cmd/count
	$(TOOLS)/count $(COUNT)

bench-once:
	@$(call each,go test $(TEST_FLAGS) -run NONE -bench . -benchtime 1x ./...)
	$(took)

new-user:
	scripts/try-as-new-user.sh
	scripts/try-vet-as-user.sh
	$(took)

migrate-real:
	scripts/migrate-real.sh
	$(took)
