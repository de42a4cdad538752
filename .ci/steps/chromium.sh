#!/usr/bin/env bash
# The tests of the Explorer and of `replay --html` drive their pages in a headless browser.
set -euo pipefail
if ! command -v chromium >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium
fi
chromium --version
