"""Placing labels so that none covers another, or a marked point.

Text is measured in the browser, so this takes the smallest plot that a page draws and a generous
letter width. In a larger plot the labels are only further apart.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

SMALLEST_PLOT = (250, 150)  # pixels between the axes
_LETTER_WIDTH, _HEIGHT, _MARKER = 6.8, 16, 18
_GAPS = (12, 26, 44, 64)  # from the point to the nearest edge of its label
_DIRECTIONS = ((1, -1), (1, 1), (-1, 1), (-1, -1), (0, 1), (0, -1), (2, 0), (-2, 0))

Place = tuple[float, float]  # as shares of the plot's width and height


class Label(NamedTuple):
    text: str
    anchors: Sequence[Place]  # what it may point at, best first
    is_of_area: bool = False  # the name of an area goes on an anchor if it can


class Placed(NamedTuple):
    text: str
    centre: Place
    leader: tuple[Place, Place] | None  # from its anchor to its edge


class Box(NamedTuple):
    """A centre and half a size, in pixels."""

    x: float
    y: float
    half_width: float
    half_height: float

    def overlaps(self, other: "Box") -> bool:
        return (
            abs(self.x - other.x) < self.half_width + other.half_width
            and abs(self.y - other.y) < self.half_height + other.half_height
        )


def place_labels(labels: Iterable[Label], markers: Iterable[Place]) -> list[Placed]:
    """The first labels get the best places. One for which there is no room is left out."""
    width, height = SMALLEST_PLOT
    taken = [Box(x * width, y * height, _MARKER / 2, _MARKER / 2) for x, y in markers]
    placed = []
    for label in labels:
        for anchor, box in _candidates(label):
            if not any(map(box.overlaps, taken)):
                taken.append(box)
                centre = box.x / width, box.y / height
                placed.append(Placed(label.text, centre, _leader(anchor, box)))
                break
    return placed


def _candidates(label: Label) -> Iterator[tuple[Place, Box]]:
    """Nearest first, each moved inside the plot."""
    width, height = SMALLEST_PLOT
    half_width, half_height = _LETTER_WIDTH * len(label.text) / 2, _HEIGHT / 2
    steps = [(0.0, 0.0)] if label.is_of_area else []
    steps += [
        (across * (gap + half_width / 2), up * (gap + half_height))
        for gap in _GAPS
        for across, up in _DIRECTIONS
    ]
    for across, up in steps:
        for anchor in label.anchors:
            x = min(max(anchor[0] * width + across, half_width), width - half_width)
            y = min(max(anchor[1] * height + up, half_height), height - half_height)
            yield anchor, Box(x, y, half_width, half_height)


def _leader(anchor: Place, box: Box) -> tuple[Place, Place] | None:
    """It ends well inside the box, since the text is usually smaller than that."""
    width, height = SMALLEST_PLOT
    across, up = anchor[0] * width - box.x, anchor[1] * height - box.y
    reach = max(abs(across) / box.half_width, abs(up) / box.half_height)
    if reach <= 1:
        return None
    return anchor, ((box.x + 0.6 * across / reach) / width, (box.y + 0.6 * up / reach) / height)
