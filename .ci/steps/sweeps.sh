#!/usr/bin/env bash
# The ignored tests in tests/cli/sweep shard a study with a real Slurm and with GNU parallel, and
# validate the shipped studies with Python's jsonschema.
set -euo pipefail
cd "$(dirname "$0")/../.."

scripts/with-slurm --install
if ! parallel --version 2>/dev/null | grep -q GNU; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends parallel
fi
if ! python3 -c 'import jsonschema' 2>/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends python3-jsonschema
fi
