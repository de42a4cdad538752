#!/bin/bash
# The simulator is compared with a baseline written in C++.
set -euo pipefail
if ! command -v g++ >/dev/null; then
    apt-get update -qq
    apt-get install -y -qq g++
fi
