"""An event takes trees: when, of what kind, and how much of each cohort."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, ratio
from ..mass.stem_volume import MERCHANTABLE_CM
from ..terms.event_kinds import FELLING
from .living import Living, Work

_SPARED_CM = (5.0, MERCHANTABLE_CM)
"""An assumption: a cut in m³ spares cohorts up to the first, and none from the second."""
MOST_THINNED = 1 / 3
"""An assumption: what is taken beyond this part of a cohort clears land."""


@dataclass(frozen=True)
class Cut:
    """For each cohort."""

    part: Floats
    cleared: Floats
    """The part of its land that is left without it."""
    flags: Ints | int = 0
    assumed: Floats | float = 0.0
    """The part of the cut whose amount is our assumption."""
    unsure: Floats | float = 0.0
    """The standard deviation of the `part`, where it is not known which stands have been cut."""
    work: Work | None = None
    """What the plan has still to do afterwards, if that changes."""


@dataclass(frozen=True)
class Event:
    year: float
    """Since the start."""
    kind: str
    """One of the `event_kinds`."""
    cut: Callable[[Living], Cut]


def cleared_by(part: Floats, kind: str) -> Floats:
    """A felling clears as much land as it takes wood. The others leave gaps that close again."""
    return part if kind == FELLING else np.interp(part, (MOST_THINNED, 1), (0, 1))


def within_reach(living: Living) -> Floats:
    """From 0 for saplings to 1."""
    return np.interp(living.trees.dbh_cm, _SPARED_CM, (0, 1))


def part_for(wanted_m3: Floats, there_m3: Floats) -> tuple[Floats, Bools]:
    """The part of what is there that gives those m³, and where it is not enough."""
    part = np.minimum(np.nan_to_num(ratio(wanted_m3, there_m3)), 1)
    return part, wanted_m3 > there_m3 * (1 + 1e-9)
