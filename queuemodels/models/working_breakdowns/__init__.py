"""The ``working_breakdowns`` model."""
