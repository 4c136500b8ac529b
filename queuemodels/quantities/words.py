"""The user's nouns in place of ours.

Labels and sentences are written once, with a model's own nouns, and translated on their way out.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

_TAKES_AN = re.compile(r"(?i:[aeio]|u(?!ni|s[aeu]|ti|ri)|hour)|[FHLMNRSX][A-Z]\w?\b")


@lru_cache(maxsize=256)
def plural(noun: str) -> str:
    if re.search(r"[^aeiou]y$", noun):
        return f"{noun[:-1]}ies"
    return f"{noun}es" if noun.endswith(("s", "x", "z", "ch", "sh")) else f"{noun}s"


def counted(number: float, noun: str) -> str:
    """ "1 spare", "5 spares" or "no spares", for one of our own nouns."""
    return f"1 {noun}" if number == 1 else f"{f'{number:,.0f}' if number else 'no'} {plural(noun)}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def uncapitalised(label: str) -> str:
    """A label for the middle of a sentence. An abbreviation such as MTBF keeps its capitals."""
    return label if label[1:2].isupper() else label[:1].lower() + label[1:]


@dataclass(frozen=True)
class Words:
    """Pairs of our word and the user's, singular and plural alike."""

    pairs: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, given: Mapping[str, str | Sequence[str]]) -> "Words":
        """From a scenario's ``words``, where each is a noun, or a noun and its plural."""
        pairs: list[tuple[str, str]] = []
        for ours, theirs in given.items():
            one, many = (theirs, plural(theirs)) if isinstance(theirs, str) else theirs
            pairs += [(ours, one), (plural(ours), many)]
        return cls(tuple(pairs))

    @cached_property
    def _replacements(self) -> dict[str, str]:
        # The user's words stand for themselves, so "web server" is not translated a second time.
        return {theirs.lower(): theirs for _, theirs in self.pairs} | dict(self.pairs)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        nouns = "|".join(map(re.escape, sorted(self._replacements, key=len, reverse=True)))
        # Dotted keys such as costs.server are not words.
        return re.compile(rf"(?<![\w.])(an? )?({nouns})(?![\w])", re.IGNORECASE)

    def __call__(self, text: str) -> str:
        return self._pattern.sub(self._replace, text) if self.pairs else text

    def _replace(self, found: re.Match[str]) -> str:
        article, noun = found.groups()
        theirs = self._replacements.get(noun.lower(), noun)
        if article:
            return f"{article[0]}{'n' if _TAKES_AN.match(theirs) else ''} {theirs}"
        return capitalised(theirs) if noun[0].isupper() and noun != theirs else theirs
