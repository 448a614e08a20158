"""A forest's course over decades: its living trees, their dead stems and their products."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, ratio, sum_by
from ..terms.event_kinds import DEAD, FELLING, HARVEST, NATURAL, SALVAGE, THINNING
from . import flows, pools
from .advance import Cohorts, advance
from .conditions import Conditions
from .events import Event
from .flows import Flows
from .living import Living
from .pools import WoodUse

LIVING, DEAD_WOOD, PRODUCTS, TIMBER = "c", "dw", "hwp", "m3"
POOLS = (LIVING, DEAD_WOOD, PRODUCTS)


@dataclass(frozen=True)
class _Period:
    """Per hectare, for each stand."""

    first: float
    last: float
    carbon: tuple[Floats, Floats]
    """At its start and at its end."""
    timber_m3: Floats
    dead_stems_t: Floats
    decay_rate: Floats


@dataclass(frozen=True)
class Course:
    periods: Sequence[_Period]
    use: WoodUse
    end: Living

    def at(self, year: float) -> dict[str, Floats]:
        """Per hectare, for each stand: the POOLS in t C, and the TIMBER cut so far in m³.

        Within a period, all goes at a steady pace. Dead wood and products are those since year 0.
        """
        figures = dict.fromkeys((*POOLS, TIMBER), np.zeros(len(self.periods[0].timber_m3)))
        figures[LIVING] = self.periods[0].carbon[0]
        for period in (period for period in self.periods if period.first < year):
            length, (before, after) = period.last - period.first, period.carbon
            years, since = min(year - period.first, length), max(year - period.last, 0)
            timber_m3, dead_t = period.timber_m3 / length, period.dead_stems_t / length
            products = (
                pools.remaining(timber_m3 * carbon, rate, years, since)
                for carbon, rate in zip(self.use.carbon_per_m3, self.use.rates)
            )
            dead_wood = pools.remaining(dead_t, period.decay_rate, years, since)
            figures = {
                LIVING: before + (after - before) * years / length,
                DEAD_WOOD: figures[DEAD_WOOD] + dead_wood,
                PRODUCTS: figures[PRODUCTS] + sum(products),
                TIMBER: figures[TIMBER] + timber_m3 * years,
            }
        return figures


def follow(
    start: Cohorts,
    dates: Sequence[float],
    events: Callable[[float, float], Iterable[Event]],
    use: WoodUse,
    conditions: Conditions,
    progress: Callable[[float], None],
) -> Course:
    """`dates` run from 0 to the end, and `events` gives those between two of them."""
    stand_of_row: Ints = np.asarray(start.table["stand"])
    stands = int(stand_of_row.max()) + 1

    def carbon(cohorts: Cohorts) -> Floats:
        return sum_by(cohorts.living.stand, cohorts.living.weight.carbon, stands)

    def left_in_forest(moved: Flows, what: str) -> Floats:
        return sum_by(stand_of_row, moved.of(what, DEAD) + use.dead_left * moved.of(what, NATURAL))

    periods, now = [], start
    for first, last in zip(dates, dates[1:]):
        later, moved = advance(now, list(events(first, last)), last - first, conditions)
        cut_m3 = moved.of(flows.VOLUME, FELLING, THINNING, HARVEST, SALVAGE)
        salvaged_m3 = (1 - use.dead_left) * moved.of(flows.VOLUME, NATURAL)
        dead_t = left_in_forest(moved, flows.STEM_CARBON)
        rate = np.nan_to_num(ratio(left_in_forest(moved, flows.DECAY), dead_t), nan=1)
        timber_m3 = sum_by(stand_of_row, cut_m3 + salvaged_m3)
        periods.append(_Period(first, last, (carbon(now), carbon(later)), timber_m3, dead_t, rate))
        now = later
        progress(last / dates[-1])
    return Course(periods, use, now.living)
