"""The live part of a model page: its inputs, its answer and the three charts that follow a drag."""
