"""What every model must do. Nothing here knows any model by name."""
