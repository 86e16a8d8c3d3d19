#!/usr/bin/env bash
# Runs the analyzer's commands in docs/debugging.md from a module outside the
# checkout, with no network.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'chmod -R u+w "$work"; rm -rf "$work"' EXIT

# The dependencies come from this machine's module cache.
go -C "$root" mod download
go -C "$root/cmd/autosynchvet" mod download
GOPROXY=file://$(go env GOMODCACHE)/cache/download
export GOPROXY GOSUMDB=off GOWORK=off

# block N prints the section's Nth block of commands.
block() {
	awk -v n="$1" '/^## The vet analyzer/ { section = 1 } $0 == "```" { inside = 0 } inside
		section && $0 == "```sh" { inside = ++seen == n }' "$root/docs/debugging.md" | sed 's|/path/to/clone|"$root"|'
}
vet=$(block 1 | tail -n 1)

# fails CASE TEXT requires the analyzer's command to fail, and to say TEXT.
fails() {
	if output=$(eval "$vet" 2>&1) || [[ $output != *"$2"* ]]; then
		printf 'FAIL: %s: want a failure with "%s", got:\n%s\n' "$1" "$2" "$output"
		exit 1
	fi
	echo "ok: fails on $1"
}

cd "$work"
cat >main.go <<'GO'
package main

import "github.com/autosynch/monitors/autosynch"

var m autosynch.Monitor[int]

func main() { m.Do(func(n *int) { *n++ }) }
GO
go mod init example.com/newcomer
go mod edit -go "$(go -C "$root" list -m -f '{{.GoVersion}}')" \
	-require github.com/autosynch/monitors@v0.0.0 -replace "github.com/autosynch/monitors=$root"
go build -mod=mod -o /dev/null .
before=$(cat go.mod go.sum)

fails "a missing module file" vet.mod
echo 'module vet' >vet.mod
fails "a missing tool" 'no such tool'

eval "$(block 1)"
diff <(echo "$before") <(cat go.mod go.sum)
echo "ok: passes correct code, and leaves go.mod and go.sum alone"

printf 'package main\n\nfunc forget() { *m.Enter()++ }\n' >main_test.go
fails "a mistake in a test" 'm.Enter has no Exit'
printf '//go:build special\n\npackage main\n\nfunc forget() { *m.Enter()++ }\n' >main_test.go
GOFLAGS="${GOFLAGS:-} -tags=special" fails "a mistake behind a build tag" 'm.Enter has no Exit'
printf 'package main\n\nvar _ = unknown\n' >main_test.go
fails "code that does not compile" 'undefined: unknown'
cat >main_test.go <<'GO'
package main

import "sync"

var mu sync.Mutex
var cond, busy = sync.NewCond(&mu), 0

func drain() {
	for busy > 0 {
		cond.Wait()
	}
}
GO
cp main_test.go unfixed
await='mu.Await(func() bool { return busy <= 0 })'
eval "$vet"
vet=${vet/autosynchvet/autosynchvet -cond} fails "a sync.Cond, with -cond" "$await"

[[ $(eval "${vet/autosynchvet/autosynchvet -cond -fix -diff}") == *"+	$await"* ]]
cmp main_test.go unfixed
echo "ok: -diff prints the fix, and changes nothing"
[[ $(eval "${vet/autosynchvet/autosynchvet -cond -fix}" 2>&1) == "moved 1 wait, left 0" ]]
grep -qF "$await" main_test.go
go vet .
echo "ok: -fix moves the wait"

go build -C "$root/cmd/autosynchvet" -o "$work/vettool"
mv main_test.go fixed
cp unfixed main_test.go
vet='go vet -vettool=./vettool -cond .' fails "a sync.Cond, under go vet" "$await"
go vet -vettool=./vettool -cond -fix .
diff main_test.go fixed
echo "ok: go vet makes the same fix"
printf 'package main\n\nfunc forget() { *m.Enter()++ }\n' >main_test.go
vet='go vet -vettool=./vettool .' fails "a mistake, under go vet" 'm.Enter has no Exit'

vet=$(block 2)
go mod vendor
fails "a mistake beside a vendor directory" 'm.Enter has no Exit'
