"""The classes and colours of our maps, in QGIS and in the report."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..language import mark, tr


@dataclass(frozen=True)
class MapClass:
    """Values over `low`, up to and including `high`."""

    low: float
    high: float
    colour: str
    name: str = ""
    """Instead of its limits."""
    unit: str = ""

    @property
    def label(self) -> str:
        limits: str
        low, high = round(self.low, 3) + 0.0, round(self.high, 3) + 0.0
        if self.name:
            return tr(self.name)
        if math.isinf(self.low) or math.isinf(self.high):
            over = math.isinf(self.high)
            limits = (
                tr("over {low:g}", low=self.low) if over else tr("under {high:g}", high=self.high)
            )
        elif self.low < 0:
            limits = tr("{low:g} to {high:g}", low=low, high=high)
        else:
            limits = f"{low:g} – {high:g}"
        return f"{limits} {tr(self.unit)}"


def _classes(limits: tuple[float, ...], colours: str, unit: str) -> tuple[MapClass, ...]:
    return tuple(
        MapClass(low, high, colour, unit=unit)
        for low, high, colour in zip(limits, limits[1:], colours.split())
    )


# The same on every map, so that districts and dates compare. Viridis darkens evenly, and so reads
# with any colour vision and in grey print.
CARBON = (
    MapClass(-math.inf, 0, "#f2ecdc", mark("No trees")),
    *_classes(
        (0, 25, 50, 75, 100, 125, 150, 200, math.inf),
        "#fde725 #a0da39 #4ac16d #1fa187 #277f8e #365c8d #46327e #440154",
        "t C/ha",
    ),
)

UPTAKE = (
    MapClass(-math.inf, 0, "#f2ecdc", mark("No uptake")),
    *_classes(
        (0, 1, 2, 3, 4, 5, math.inf),
        "#ffffb2 #d9f0a3 #addd8e #5bb86a #238443 #004529",
        "t C/ha/year",
    ),
)

# Brown to blue-green (ColorBrewer's BrBG), which red-green colour blindness leaves apart.
GAIN = _classes(
    (-math.inf, -50, -20, -5, 5, 20, 50, math.inf),
    "#8c510a #d8b365 #f6e8c3 #f5f5f5 #c7eae5 #5ab4ac #01665e",
    "t C/ha",
)

_NONE = 1e-9
DIFFERENCE = (
    *_classes((-math.inf, -100, -25, -_NONE), "#8c510a #d8b365 #f6e8c3", "t C/ha"),
    MapClass(-_NONE, _NONE, "#f5f5f5", mark("No difference")),
    *_classes((_NONE, 25, 100, math.inf), "#c7eae5 #5ab4ac #01665e", "t C/ha"),
)

NO_RESULT = mark("No result")
NO_RESULT_FILL, NO_RESULT_HATCH = "#d9d9d9", "#404040"
