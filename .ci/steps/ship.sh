#!/usr/bin/env bash
# Packages the last commit, builds the wheel and the archive, and tries both outside the checkout.
#
# To be quick, it builds once, from the crates' packages, with no optimisation. With --release it does
# as a release would: each package built alone, then an optimised program from the checkout.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=$PWD/target/ship CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_INCREMENTAL=0
scripts=$work/clone/scripts package=(--no-verify) try=(--quick)
[ "${1-}" != --release ] || package=() try=()

git clone --quiet . "$work/clone"
rm -rf "$CARGO_TARGET_DIR/package"
(cd "$work/clone" && cargo package --quiet --locked --workspace "${package[@]}")
mkdir "$work/packages"
for file in "$CARGO_TARGET_DIR"/package/*.crate; do
    tar -C "$work/packages" -xzf "$file"
done

# The program is built from the packages alone, so a file that one leaves out is an error.
mkdir "$work/packages/.cargo"
for folder in "$work"/packages/*; do
    cmp LICENSE-APACHE "$folder/LICENSE-APACHE"
    cmp LICENSE-MIT "$folder/LICENSE-MIT"
    name=$(sed -n 's/^name = "\(.*\)"/\1/p' "$folder/Cargo.toml" | head -n 1)
    case $name in
    burstcheck) program=$folder ;;
    *) echo "patch.crates-io.$name.path = '$folder'" >>"$work/packages/.cargo/config.toml" ;;
    esac
done
if [ "${1-}" = --release ]; then
    archive=$("$scripts/release" "$work/dist")
else
    (cd "$program" && "$scripts/wheel" "$work/dist" --profile dev --offline)
fi

python3 -m venv "$work/python"
install=("$work/python/bin/pip" install --quiet --disable-pip-version-check --no-compile)
"${install[@]}" --no-index "$work"/dist/*manylinux_2_28*.whl
"${install[@]}" pandas matplotlib
"$scripts/try-notebook" "$work/python/bin/python"

# scripts/release refuses a program that needs a glibc after 2.28.
[ "${1-}" = --release ] || archive=$("$scripts/release" --binary "$work/python/bin/burstcheck" "$work/dist")
(cd "$work/dist" && sha256sum --check ./*.sha256 && tar -xzf "$archive")
cmp "$work/python/bin/burstcheck" "$work"/dist/*/burstcheck
"$scripts/try-installed" "$work"/dist/*/burstcheck "${try[@]}"
if [ "${1-}" != --release ]; then
    diff <("$work/python/bin/burstcheck" examples --list) <(target/debug/burstcheck examples --list)
    # A whole study needs optimised code, so a copy of the program that the tests built runs that.
    cp target/debug/burstcheck "$work/tested"
    "$scripts/try-installed" "$work/tested"
fi
