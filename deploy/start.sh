#!/bin/sh
set -eu

# Numba reads a cache only from a folder that it can write to, and only the temporary one is.
export HOME="${TMPDIR:-/tmp}/queuemodels"
export NUMBA_CACHE_DIR="$HOME/compiled"
mkdir -p "$HOME"
cp -R compiled "$HOME"

# Each visitor has a thread, and glibc would otherwise keep a separate heap for many of them.
export MALLOC_ARENA_MAX=2
exec venv/bin/queuemodels --headless --address "$ADDRESS" --port "$PORT"
