"""HTML tables, and the report."""
