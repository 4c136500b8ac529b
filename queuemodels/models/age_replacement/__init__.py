"""The ``age_replacement`` model."""
