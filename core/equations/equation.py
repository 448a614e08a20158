"""One published equation, with what is known about it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..terms import inputs
from .formula import Formula, Values
from .species import Taxon

TREE_PREDICTORS = {
    "D": inputs.DBH, "H": inputs.HEIGHT, "A": inputs.AGE, "SI": inputs.SITE_INDEX,
    "BA": inputs.BASAL_AREA, "N": inputs.STEMS, "V": inputs.STEM_VOLUME,
    "CL": inputs.CROWN_LENGTH, "DU": inputs.UPPER_DIAMETER, "ALT": inputs.ALTITUDE,
}  # fmt: skip


@dataclass(frozen=True)
class Component:
    unit: str
    predictors: tuple[str, ...]
    """What a formula for it may use."""


DENSITIES = (150, 1200)
"""kg/m³. Nothing that grows here is lighter or heavier."""
MASSES = (
    "agb", "stem", "crown", "branches", "foliage", "roots", "stump", "stem_wood", "stem_bark",
    "coarse_wood", "live_branches", "dead_branches",
)  # fmt: skip
COMPONENTS = {
    **{name: Component("kg", tuple(TREE_PREDICTORS)) for name in MASSES},
    "volume_over_bark": Component("m³", ("D", "H")),
    "volume_under_bark": Component("m³", ("D", "H")),
    "height": Component("m", ("D",)),
    "diameter": Component("cm", ("H",)),
    "young_height": Component("m", ("A",)),
    "density": Component("stems/ha", ("D", "H")),
    "wood_density": Component("kg/m³", ()),
    "bcef": Component("t/m³", ("GS",)),
    "root_ratio": Component("t/t", ("AGB",)),
    "site_height": Component("m", ("H", "A", "A2")),
    "class_height": Component("m", ("SC",)),
    "table_volume": Component("m³/ha", ("SI", "A")),
    "production": Component("m³/ha", ("SI", "A", "H")),
    "increment_factor": Component("", ("K", "SI", "A")),
    "max_basal_area": Component("m²/ha", ("H",)),
}


@dataclass(frozen=True, eq=False)
class Equation:
    id: str
    species: tuple[str, ...]
    component: str
    formula: Formula
    ranges: Mapping[str, tuple[float, float]]
    facts: Mapping[str, str]
    """The rest of its entry, as written: citation, statistics, what it includes."""
    condition: Formula | None = None
    """True for the combinations of predictors that it was fitted to."""

    def __call__(self, values: Values) -> Floats:
        return self.formula(values)

    def holds(self, values: Values) -> Bools:
        if self.condition is None:
            return np.ones(len(values["D"]), dtype=bool)
        return self.condition(values) > 0

    @property
    def predictors(self) -> frozenset[str]:
        return self.formula.predictors

    @property
    def publication(self) -> str:
        return self.id.partition(".")[0]

    @property
    def error(self) -> float | None:
        """Its relative standard error over a whole district, if its entry states one."""
        return float(self.facts["error"].rstrip("% ")) / 100 if "error" in self.facts else None

    @property
    def citation(self) -> str:
        original = f"{self.facts['original']}, as given in: " if "original" in self.facts else ""
        return original + self.facts["citation"]

    def range_of(self, predictor: str) -> tuple[float, float]:
        return self.ranges.get(predictor, (0.0, math.inf))

    def includes(self, part: str) -> bool:
        """A stem has its tip unless its entry says no. Any other part needs a yes."""
        answer = self.facts.get(part)
        return answer != "no" if part == "tip" else answer == "yes"

    def made_for(self, taxon: Taxon) -> bool:
        """An equation for all conifers is made for none of them: it stands in."""
        return taxon.genus != "" and (taxon.name in self.species or taxon.genus in self.species)
