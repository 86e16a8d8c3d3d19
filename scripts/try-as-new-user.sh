#!/usr/bin/env bash
# Runs the README's first program from empty modules outside the checkout, with
# the last commit fetched through a local git URL and then through a file-based
# module proxy.
set -euo pipefail

module=github.com/autosynch/monitors
version=v0.0.1
root=$(git rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'chmod -R u+w "$work"; rm -rf "$work"' EXIT

git init --quiet --bare "$work/origin.git"
git -C "$work/origin.git" fetch --quiet --update-shallow "$root" "HEAD:refs/tags/$version"

# The dependencies come from this machine's module cache, so nothing below needs a network.
(cd "$root" && go mod download)
dependencies=file://$(go env GOMODCACHE)/cache/download
export GOSUMDB=off GOWORK=off GIT_ALLOW_PROTOCOL=file

# block LANGUAGE prints the README's first code block in that language.
block() {
	git -C "$root" show HEAD:README.md |
		awk -v open='```'"$1" 'inside && $0 == "```" { inside = 0; done = 1 } inside; !done && $0 == open { inside = 1 }'
}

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
