"""The “Your data” page."""
