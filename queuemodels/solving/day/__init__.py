"""A day's roster: scored as the day unfolds, planned, and covered with shifts."""
