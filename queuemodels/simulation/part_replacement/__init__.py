"""The simulator of the ``part_replacement`` model."""
