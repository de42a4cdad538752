#!/bin/sh
# Installs z3, against which the prover's ignored tests try its polyhedra.
set -eu

if ! command -v z3 >/dev/null; then
    sudo=
    [ "$(id -u)" -eq 0 ] || sudo=sudo
    $sudo apt-get update
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends z3
fi
z3 --version
