"""What stays the same while a forest grows."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Columns, Floats
from ..equations.equation_set import EquationSet
from ..equations.species import Taxon
from ..equations.trees import Trees
from ..mass.stem_volume import bark_factor
from ..terms.options import Options


@dataclass(frozen=True)
class Conditions:
    taxa: tuple[Taxon, ...]
    equations: EquationSet
    options: Options
    model: str
    """One of `period.MODELS`."""
    weigh: Callable[[Columns], Columns]
    """From a table of cohorts to their results."""
    increment_of_stand: bool = False
    harvest_of_stand: bool = False
    """The stated figure is the whole stand's, repeated on each of its cohorts."""
    step_years: float = 1
    """The longest step of growth."""
    new_species: Taxon | None = None
    """One of the `taxa`, which comes up on all cleared land."""

    @cached_property
    def bark(self) -> Floats:
        """For each taxon, the m³ over bark in one of the plan's."""
        if self.options.volume_basis == "over_bark":
            return np.ones(len(self.taxa))
        each = Trees.from_table({"taxon": np.arange(len(self.taxa))}, self.taxa)
        return bark_factor(each)
