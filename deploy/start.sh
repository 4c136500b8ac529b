#!/bin/sh
set -eu

# Numba reads a cache only from a folder that it can write to, and only the temporary one is.
export HOME="${TMPDIR:-/tmp}/queuemodels"
export NUMBA_CACHE_DIR="$HOME/compiled"
mkdir -p "$HOME"
cp -R compiled "$HOME"

exec venv/bin/queuemodels --headless --address "$ADDRESS" --port "$PORT"
