#!/usr/bin/env bash
# Installs, archives and packages the last commit, and tries the program outside the checkout.
#
# To be quick, it builds with no optimisation, and builds the packages all at once. With --release
# it does as a release would: an optimised program, and each package built alone.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=$PWD/target/ship CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_INCREMENTAL=0
install=(--debug) package=(--no-verify) try=(--quick)
[ "${1-}" != --release ] || install=() package=() try=()

git clone --quiet . "$work/clone"
cargo install --quiet --locked "${install[@]}" --git "file://$work/clone" --root "$work/root" burstcheck
archive=$(scripts/release --binary "$work/root/bin/burstcheck" "$work/dist")
(cd "$work/dist" && sha256sum --check ./*.sha256 && tar -xzf "$archive")
cmp "$work/root/bin/burstcheck" "$work"/dist/*/burstcheck
scripts/try-installed "$work"/dist/*/burstcheck "${try[@]}"
if [ "${1-}" != --release ]; then
    # A whole study needs optimised code, so a copy of the program that the tests built runs that.
    cp target/debug/burstcheck "$work/tested"
    scripts/try-installed "$work/tested"
fi

rm -rf "$CARGO_TARGET_DIR/package"
(cd "$work/clone" && cargo package --quiet --locked --workspace "${package[@]}")
mkdir "$work/packages"
for file in "$CARGO_TARGET_DIR"/package/*.crate; do
    tar -C "$work/packages" -xzf "$file"
done

# The program is built from the packages alone, so a file that one leaves out is an error.
patches=()
for folder in "$work"/packages/*; do
    cmp LICENSE-APACHE "$folder/LICENSE-APACHE"
    cmp LICENSE-MIT "$folder/LICENSE-MIT"
    name=$(sed -n 's/^name = "\(.*\)"/\1/p' "$folder/Cargo.toml" | head -n 1)
    case $name in
    burstcheck) program=$folder ;;
    *) patches+=(--config "patch.crates-io.$name.path='$folder'") ;;
    esac
done
cargo run --quiet --offline --manifest-path "$program/Cargo.toml" "${patches[@]}" -- --version
echo "ok: built from $((${#patches[@]} / 2 + 1)) packages"
