#!/usr/bin/env bash
# Runs the README's first program against the last commit, from outside the
# checkout: in a module with versions of its own, which must stay as they are,
# and in empty ones that fetch it through a git URL and through a module proxy.
set -euo pipefail

module=github.com/autosynch/monitors
version=v0.0.1
root=$(git rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'chmod -R u+w "$work"; rm -rf "$work"' EXIT

git init --quiet --bare "$work/origin.git"
git -C "$work/origin.git" fetch --quiet --update-shallow "$root" "HEAD:refs/tags/$version"

export GOWORK=off

# block LANGUAGE [TEXT] prints the README's first code block in that language that has the text.
block() {
	git -C "$root" show HEAD:README.md |
		awk -v open='```'"$1" -v text="${2:- }" '
			$0 == "```" { if (inside && !done && index(code, text)) { printf "%s", code; done = 1 }; inside = 0 }
			inside { code = code $0 "\n" }
			$0 == open { inside = 1; code = "" }'
}

# A user's versions rise to those in our go.mod, tests' included, and in our dependencies'.
# These are the lowest that docs/migrating.md says will stay.
versions() {
	grep -E '^(go|toolchain) ' go.mod
	go list -m golang.org/x/sync github.com/stretchr/testify
}

git -c advice.detachedHead=false clone --quiet --branch "$version" "$work/origin.git" "$work/clone"
mkdir "$work/established"
cd "$work/established"
go mod init example.com/established
go mod edit -go 1.25.0 -require golang.org/x/sync@v0.8.0 -require github.com/stretchr/testify@v1.9.0
printf 'package main\n\nimport _ "%s"\n' golang.org/x/sync/errgroup >group.go
printf 'package main\n\nimport _ "%s"\n' github.com/stretchr/testify/assert >main_test.go
go mod tidy
before=$(versions)
block go >main.go
eval "$(block sh 'go mod edit' | sed 's|/path/to/clone|"$work/clone"|')"
go run . | diff <(block text) -
if ! diff <(echo "$before") <(versions); then
	echo "FAIL: the README's steps changed a user's versions"
	exit 1
fi
echo "ok: a user's go line, x/sync and testify stay where they were"

# The dependencies come from this machine's module cache, so nothing below needs a network.
(cd "$root" && go mod download)
dependencies=file://$(go env GOMODCACHE)/cache/download
export GOSUMDB=off GIT_ALLOW_PROTOCOL=file

try() {
	mkdir "$work/$1"
	cd "$work/$1"
	export GOMODCACHE=$work/$1-cache
	block go >main.go
	go mod init example.com/newcomer
	go get "$module/autosynch@$version"
	go run . | diff <(block text) -
	echo "ok: fetched through $1"
}

GOPROXY=$dependencies GONOPROXY=$module \
	GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$work/origin.git.insteadOf" GIT_CONFIG_VALUE_0="https://$module" \
	try git

# What the go command downloaded is laid out as a module proxy.
GOPROXY=file://$work/git-cache/cache/download GONOPROXY=none try proxy
