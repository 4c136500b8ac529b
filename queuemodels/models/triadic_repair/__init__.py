"""The ``triadic_repair`` model."""
