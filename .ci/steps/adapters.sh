#!/usr/bin/env bash
# Installs what the example adapters need, and lints the Python ones.
set -euo pipefail
cd "$(dirname "$0")/../.."

if ! command -v cc >/dev/null || ! command -v python3 >/dev/null; then
    apt-get update -q
    apt-get install -qy gcc python3 python3-venv
fi
tools=target/python-tools
python3 -m venv "$tools"
"$tools/bin/pip" install -q ruff mypy
"$tools/bin/ruff" check --no-cache --line-length 100 adapters examples
"$tools/bin/ruff" format --no-cache --line-length 100 --check adapters examples
"$tools/bin/mypy" --strict --cache-dir "$tools/cache" adapters examples
