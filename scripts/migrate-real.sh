#!/usr/bin/env bash
# Runs autosynchvet -cond -fix on other people's code, fetched as Go modules. The
# packages that it changes must pass every test that they passed before, and the
# counts must be those in docs/migrating.md.
#
# With arguments, it tries only the modules whose paths contain one of them.
set -euo pipefail

trials=(
	"golang.org/x/net v0.65.0 http2"
	"golang.org/x/crypto v0.61.0 ssh"
	"k8s.io/client-go v0.34.1 util/workqueue"
	"google.golang.org/grpc v1.86.0 test/bufconn"
	"github.com/cockroachdb/pebble v1.1.5 ..."
)

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'chmod -R u+w "$work"; rm -rf "$work"' EXIT
go -C "$root/cmd/autosynchvet" build -o "$work/autosynchvet" .

GOFLAGS="$(go env GOFLAGS) -mod=mod"
export GOFLAGS GOWORK=off CGO_ENABLED=0

fail() {
	echo "FAIL: $module: $*"
	exit 1
}

# failures LOG prints the tests that failed, or the package if none is named.
failures() { awk '/^--- FAIL: / { print $3; named = 1 } /^FAIL\t/ { if (!named) print $2; named = 0 }' "$1" | sort -u; }

run_tests() { go test -short -vet=off -timeout 20m "$@"; }

try() {
	local module=$1 version=$2 packages=./$3
	cd "$work"
	go mod download "$module@$version"
	rm -rf before after
	cp -R "$(go env GOMODCACHE)/$module@$version" before
	chmod -R u+w before
	# Both sides get the library's dependencies, so that only the fix differs.
	go -C before mod edit -require github.com/autosynch/monitors@v0.0.0 -replace "github.com/autosynch/monitors=$root"
	go -C before list -deps -test "$packages" github.com/autosynch/monitors/autosynch >/dev/null
	cp -R before after
	cd after

	../autosynchvet -cond -fix "$packages" 2>../report || fail "$(cat ../report)"
	cat ../report
	read -r _ moved _ _ left < <(tail -n 1 ../report)
	grep -qF "| $version | $moved | $left |" "$root/docs/migrating.md" || fail "docs/migrating.md does not say that $moved move and $left stay"

	files=$(diff -rq ../before . | awk '$4 ~ /\.go$/ { print $4 }' || true)
	[[ -n $files ]] || fail "nothing changed"
	[[ -z $(xargs gofmt -l <<<"$files") ]] || fail "the result is not formatted"
	[[ -z $(../autosynchvet -cond -fix -diff "$packages" 2>../report) ]] || fail "a second run would change more"
	[[ $(tail -n 1 ../report) == *" 0 waits, left $left" ]] || fail "a second run says: $(cat ../report)"

	read -ra changed <<<"$(xargs -n 1 dirname <<<"$files" | sort -u | xargs)"
	if ! run_tests "${changed[@]}" >../after.log 2>&1; then
		grep -q -e '\[build failed\]' -e '\[setup failed\]' -e '^panic: ' ../after.log && fail "$(tail -n 100 ../after.log)"
		(cd ../before && run_tests -run "^($(failures ../after.log | paste -sd '|' -))\$" "${changed[@]}") >../before.log 2>&1 || true
		broken=$(comm -13 <(failures ../before.log) <(failures ../after.log))
		[[ -z $broken ]] || fail "these passed before: $broken"$'\n'"$(tail -n 100 ../after.log)"
		echo "these fail without the fix too: $(failures ../after.log | xargs)"
	fi
	echo "ok: $module: moved $moved, left $left; tested ${changed[*]}; $SECONDS s so far"
}

for trial in "${trials[@]}"; do
	read -r module version packages <<<"$trial"
	for wanted in "${@:-$module}"; do
		if [[ $module == *"$wanted"* ]]; then
			try "$module" "$version" "$packages"
			break
		fi
	done
done
