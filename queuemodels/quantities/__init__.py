"""Quantities as people say them: their dimensions, how they are read, and how they are shown."""
