"""The dashboard's views, as functions for a notebook."""
