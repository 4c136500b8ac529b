"""Names of columns and sheets, as they are shown and compared."""

import unicodedata


def one_line(name: str) -> str:
    """A name on one line, without the control characters that could steer a terminal."""
    return " ".join("".join(c if c.isprintable() else " " for c in name[:1000]).split())[:200]


def fold(name: str) -> str:
    return one_line(unicodedata.normalize("NFKC", name).casefold().replace("_", " "))


def unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
