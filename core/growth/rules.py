"""How a forest is managed after its plan has ended. Every figure here is an assumption."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints, ratio
from ..equations.species import Taxon
from ..terms.event_kinds import FELLING, THINNING
from . import models
from .conditions import Conditions
from .events import MOST_THINNED, Cut, Event
from .living import Living

REGENERATION_YEARS = 20
THINNED_OF_GROWTH = 0.5
_ROTATIONS = {
    "Picea": 80, "Pseudotsuga": 80, "conifers": 100, "Fagus": 100, "Quercus": 140, "Fraxinus": 140,
    "Populus": 60, "broadleaves": 80,
}  # fmt: skip
"""For a stand that has none: the usual ones of the Polish district of Białogard."""
_CANOPY = 0.25
"""The density that trees need to count as the stand, and not as residual trees."""


def main_cohorts(living: Living) -> Ints:
    """For each cohort, the one that gives its stand an age: the oldest of a real canopy."""
    density = living.density
    order = np.lexsort((-density, -np.nan_to_num(living.trees.age), living.stand))
    stand = living.stand[order]
    from_oldest = pd.Series(density[order]).groupby(stand).cumsum().to_numpy()
    enough = from_oldest >= np.minimum(_CANOPY, living.of_stand(density)[order] / 2)
    stands, first = np.unique(stand[enough], return_index=True)
    return np.asarray(order[enough][first][np.searchsorted(stands, living.stand)])


def rotations(living: Living, taxa: tuple[Taxon, ...]) -> Floats:
    """Each cohort's own, or else the usual one of its species."""
    usual = [next(_ROTATIONS[x] for x in taxon.lineage if x in _ROTATIONS) for taxon in taxa]
    own = living.work.rotation
    return np.where(own > 0, own, np.array(usual, dtype=float)[living.trees.taxon])


def is_mature(living: Living, taxa: tuple[Taxon, ...]) -> Bools:
    """For each cohort, whether its stand has reached the rotation age."""
    return (living.trees.age >= rotations(living, taxa))[main_cohorts(living)]


@dataclass(frozen=True)
class Rules:
    """A stand is thinned until its rotation age, and then felled over the regeneration period."""

    conditions: Conditions
    is_forest: Bools
    """For each stand. Trees on other land are left alone."""
    first_year: float
    delay_years: float = 0

    def prepared(self, living: Living) -> Living:
        """At year 0. Cohorts of under half their stand's age are its next generation."""
        main, age = main_cohorts(living), living.trees.age
        rotation = rotations(living, self.conditions.taxa)
        with_stand = 2 * age >= age[main]
        years_left = np.where(with_stand, (rotation - age)[main], rotation - age)
        felling_age = age + np.maximum(years_left, self.first_year) + self.delay_years
        return replace(living, felling_age=felling_age)

    def between(self, first: float, last: float) -> Iterator[Event]:
        """Dated from the `first` year."""
        begins = max(first, self.first_year)
        if last > begins:
            middle = (begins + last) / 2 - first
            yield Event(middle, FELLING, partial(self._fell, last - begins))
            yield Event(middle, THINNING, partial(self._thin, last - begins))

    def _years_of_felling(self, living: Living) -> Floats:
        """How long each cohort's felling has been going on. Negative before it begins."""
        by_rotation = rotations(living, self.conditions.taxa) + self.delay_years
        return living.trees.age - np.where(living.felling_age > 0, living.felling_age, by_rotation)

    def _fell(self, years: float, living: Living) -> Cut:
        since = self._years_of_felling(living)
        before, after = (
            np.clip((since + x) / REGENERATION_YEARS, 0, 1) for x in (-years / 2, years / 2)
        )
        part = np.nan_to_num(ratio(after - before, 1 - before)) * self.is_forest[living.stand]
        return Cut(part, part)

    def _thin(self, years: float, living: Living) -> Cut:
        years_before_felling = np.clip(years / 2 - self._years_of_felling(living), 0, years)
        yearly_m3, _ = models.increment(living, living.volume_m3, 1, self.conditions)
        wanted_m3 = THINNED_OF_GROWTH * yearly_m3 * years_before_felling
        thick, stocking = living.trees.thick, living.of_stand(living.density * living.trees.thick)
        over_full = np.nan_to_num(ratio(np.maximum(stocking - 1, 0), stocking))
        part = np.minimum(np.nan_to_num(ratio(wanted_m3, living.volume_m3)), over_full)
        part = np.minimum(part, MOST_THINNED) * thick * self.is_forest[living.stand]
        return Cut(part, np.zeros(len(living)))
