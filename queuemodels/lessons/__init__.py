"""Lessons: a situation, a guess, and the model's answer as one input moves. Each is a TOML file."""
