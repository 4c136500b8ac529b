"""Questions asked of a scenario, each written once for every model."""
