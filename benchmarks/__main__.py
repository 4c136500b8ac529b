"""``python -m benchmarks [SECTION …]`` prints Markdown table rows."""

import importlib
import os
import platform
import sys

SECTIONS = ("solvers", "redraw", "simulators", "coverage", "files", "classroom")

# As when the dashboard is started by its own command.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
chosen = sys.argv[1:] or SECTIONS
if not set(chosen) <= set(SECTIONS):
    sys.exit(f"Choose from: {', '.join(SECTIONS)}")
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for section in chosen:
    print(f"\n{section}", flush=True)
    importlib.import_module(f"benchmarks.{section}").main()
