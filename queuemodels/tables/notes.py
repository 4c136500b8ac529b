"""The mildest kind of note about a table."""


class Aside(str):
    """Says how the records were read, and is no reason to doubt any answer."""
