#!/usr/bin/env bash
# Installs, packages and archives the last commit, and tries each program outside the checkout.
# The builds are unoptimised, to be quick, unless the argument is --release.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=$PWD/target/ship CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_INCREMENTAL=0
profile=(--debug)
[ "${1-}" != --release ] || profile=()

git clone --quiet . "$work/clone"
cargo install --quiet --locked "${profile[@]}" --git "file://$work/clone" --root "$work/root" burstcheck
archive=$(scripts/release --binary "$work/root/bin/burstcheck" "$work/dist")
(cd "$work/dist" && sha256sum --check ./*.sha256 && tar -xzf "$archive")
cmp "$work/root/bin/burstcheck" "$work"/dist/*/burstcheck
scripts/try-installed "$work"/dist/*/burstcheck

# This builds each package from its own archive, so a file that is left out is an error.
rm -rf "$CARGO_TARGET_DIR/package"
(cd "$work/clone" && cargo package --quiet --locked --workspace)
for package in "$CARGO_TARGET_DIR"/package/*.crate; do
    tar -xzOf "$package" --wildcards '*/LICENSE-APACHE' | cmp - LICENSE-APACHE
    tar -xzOf "$package" --wildcards '*/LICENSE-MIT' | cmp - LICENSE-MIT
    echo "ok: ${package##*/}"
done
