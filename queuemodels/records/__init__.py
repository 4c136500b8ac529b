"""From cells to records: what one row is, and the times, counts and flags that it holds."""
