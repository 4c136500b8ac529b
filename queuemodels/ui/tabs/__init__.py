"""The tabs of a model page. Only the open one is computed."""
