"""The simulator of the ``staffing`` model."""
