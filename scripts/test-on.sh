#!/usr/bin/env bash
# Runs the root module's tests on another architecture if the kernel can, and
# otherwise, for arm64, the short ones under qemu-user. Where neither works it
# builds and vets them, and says so. Run by root, it installs qemu-user with apt-get.
#
#	test-on.sh GOARCH [FLAG...]    the flags are for go test
set -euo pipefail
cd "$(dirname "$0")/.."

export GOARCH=${1:?usage: test-on.sh GOARCH [FLAG...]} CGO_ENABLED=0
shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

go vet ./...

# emulates reports whether qemu-user can run the probe.
emulates() {
	if ! command -v qemu-aarch64 >/dev/null && command -v apt-get >/dev/null && ((EUID == 0)); then
		echo "installing qemu-user"
		apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends qemu-user
	fi
	qemu-aarch64 "$work/probe" 2>/dev/null
}

printf 'package main\n\nfunc main() {}\n' >"$work/probe.go"
go build -o "$work/probe" "$work/probe.go"

if "$work/probe" 2>/dev/null; then
	go test "$@" ./...
elif [[ $GOARCH == arm64 ]] && emulates; then
	# There is no such branch for 386, because Go programs crash under qemu-i386.
	# Without GOARCH, a test that runs the go command gets programs that the kernel can start.
	go test "$@" -short -exec 'env -u GOARCH qemu-aarch64' ./...
else
	go test "$@" -exec true ./... >"$work/log" || { cat "$work/log"; exit 1; } # Links each test, and runs none.
	echo "NOT RUN: this machine cannot execute $GOARCH programs; the tests were only built and vetted"
	if [[ $GOARCH == arm64 ]]; then
		echo "To run them, install qemu-user."
	fi
fi
