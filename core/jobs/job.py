"""How a job and its parameters are declared."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..frontend.run import Run

INPUT = "INPUT"
OUTPUT = "OUTPUT"


class Kind(Enum):
    LAYER = auto()
    FILE = auto()
    FIELD = auto()
    FIELDS = auto()
    TEXT = auto()
    FILTER = auto()
    NUMBER = auto()
    CHOICE = auto()
    OUTPUT_LAYER = auto()
    OUTPUT_FILE = auto()


class Holds(Enum):
    """What a layer may or will hold."""

    ROWS = auto()
    ANY_GEOMETRY = auto()
    POLYGONS = auto()
    POINTS = auto()


@dataclass(frozen=True)
class Parameter:
    kind: Kind
    key: str
    label: str
    help: str
    default: str | float | None = None
    required: bool = False
    """It must have a value, if only its default."""
    advanced: bool = False
    layer: str = INPUT
    """Whose fields a field or a filter refers to."""
    words: tuple[str, ...] = ()
    holds: Holds = Holds.ROWS
    file_filter: str = ""
    by_default: bool = True
    """Whether a dialog makes this output unasked."""

    @property
    def is_output(self) -> bool:
        return self.kind in (Kind.OUTPUT_LAYER, Kind.OUTPUT_FILE)


@dataclass(frozen=True)
class Job:
    name: str
    title: str
    help: tuple[str, ...]
    """Paragraphs, with <b> for emphasis. The first is the summary."""
    parameters: tuple[Parameter, ...]
    calculate: Callable[[Run], None]
    headlines: tuple[str, ...] = ()
    """The figures that it returns beside its outputs, each named as the field of that figure."""
    packages: tuple[str, ...] = ()
    """What it needs besides NumPy and pandas."""

    @property
    def plain_help(self) -> list[str]:
        """For use outside a dialog."""
        return [
            re.sub("</?b>", "", x).replace("Advanced parameters", "the options") for x in self.help
        ]

    def parameter(self, key: str) -> Parameter | None:
        return next((parameter for parameter in self.parameters if parameter.key == key), None)
