#!/usr/bin/env bash
# Guards the exported API. api/ holds one file of export data for each release.
# The pinned apidiff writes and reads them, so they do not depend on Go's version.
#
#	api.sh APIDIFF check           fails on an incompatible change since any release
#	api.sh APIDIFF record RELEASE  adds the API of that tag or commit to api/
set -euo pipefail
cd "$(dirname "$0")/.."

apidiff=$1
module=github.com/autosynch/monitors
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# dump DIR FILE writes the API of the module in DIR, the same on every machine.
# x/exp is held at one version, because constraints.Ordered is a defined type in
# some and an alias in others. No caller can tell, but apidiff calls it a change.
dump() (
	cd "$1"
	cp go.mod go.sum "$work"
	go mod edit -require golang.org/x/exp@v0.0.0-20261121134650-e1094eeca1b5 "$work/go.mod"
	GOOS=linux GOARCH=amd64 CGO_ENABLED=0 GOWORK=off GOFLAGS="-trimpath -buildvcs=false -mod=mod -modfile=$work/go.mod" \
		"$apidiff" -m -w "$2" "$module"
)

# compatible DIR prints what the module in DIR breaks, and fails if there is anything.
compatible() {
	local baseline changes status=0
	dump "$1" "$work/current" || return
	for baseline in api/*.export; do
		# apidiff exits with 0 whatever it finds, and lists the internal packages on stderr.
		if ! changes=$("$apidiff" -m -incompatible "$baseline" "$work/current" 2>"$work/stderr"); then
			cat "$work/stderr"
			status=1
		elif [[ -n $changes ]]; then
			printf 'FAIL: incompatible with %s:\n%s\n' "$baseline" "$changes"
			status=1
		else
			echo "ok: compatible with $baseline"
		fi
	done
	return $status
}

# canFail tries the check on a module that breaks the API in three ways.
canFail() {
	local output want
	mkdir -p "$work/broken/autosynch"
	cp go.mod go.sum "$work/broken"
	cat >"$work/broken/autosynch/monitor.go" <<-'GO'
		package autosynch

		type Monitor[S any] struct{}

		func (*Monitor[S]) Do(func(*S), ...int) {}
	GO
	if output=$(compatible "$work/broken"); then
		echo "FAIL: the check passed a broken API"
		return 1
	fi
	for want in 'Monitor[S]).Do: changed' 'Monitor[S]).When: removed' 'pbuffer: removed'; do
		if [[ $output != *"$want"* ]]; then
			printf 'FAIL: want the check to fail with "%s", got:\n%s\n' "$want" "$output"
			return 1
		fi
	done
	echo "ok: the check fails on a changed signature, a removed method and a removed package"
}

record() {
	local baseline=api/${1//\//-}.export
	if [[ -e $baseline ]]; then
		echo "$baseline exists, and a released API does not change" >&2
		return 1
	fi
	mkdir "$work/source"
	git archive "$1" | tar -x -C "$work/source"
	rm -rf "$work/source/examples" # Programs cannot be imported.
	dump "$work/source" "$work/release"
	mv "$work/release" "$baseline"
	echo "wrote $baseline"
}

case ${2-} in
check)
	canFail
	compatible .
	;;
record) record "${3:?name a tag or commit, as in: make api-baseline RELEASE=v1.0.0}" ;;
*)
	echo "usage: api.sh APIDIFF check | record RELEASE" >&2
	exit 2
	;;
esac
