"""Measurements, each a ratio or a check within one run. See docs/performance.md."""
