"""The ``repair_crew`` model."""
