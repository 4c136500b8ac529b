"""``python -m benchmarks [SECTION …]`` prints Markdown table rows."""

import importlib
import os
import platform
import sys
from pathlib import Path

# A section is any module here with a ``main``.
SECTIONS = [
    path.stem
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py"))
    if "\ndef main(" in path.read_text(encoding="utf-8")
]

# As when the dashboard is started by its own command.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
chosen = sys.argv[1:] or SECTIONS
if not set(chosen) <= set(SECTIONS):
    sys.exit(f"Choose from: {', '.join(SECTIONS)}")
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for section in chosen:
    print(f"\n{section}", flush=True)
    importlib.import_module(f"benchmarks.{section}").main()
