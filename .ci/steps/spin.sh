#!/bin/sh
# Installs what the ignored tests in checker/tests/promela need: SPIN, and gcc to build its verifiers.
set -eu

if ! command -v spin >/dev/null || ! command -v gcc >/dev/null; then
    sudo=
    [ "$(id -u)" -eq 0 ] || sudo=sudo
    $sudo apt-get update
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends spin gcc libc6-dev
fi
spin -V
