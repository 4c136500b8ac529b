"""When to replace one part: by age, by the calendar, or with minimal repair."""
