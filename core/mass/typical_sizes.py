"""A typical tree for a volume that comes with no diameter and no height."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..equations.chain import BREAST_HEIGHT_M
from ..equations.equation_set import EquationSet
from ..equations.trees import Trees
from .sizes import complete_sizes
from .stem_volume import cross_section_m2, merchantable_share

_TALLEST_M = 30.0
"""An assumption. The proportions of a taller tree are much the same."""
_FORM_FACTOR = 0.5
"""That of a paraboloid."""
_HEIGHTS_M = np.linspace(BREAST_HEIGHT_M, _TALLEST_M, 60)


def typical_trees(trees: Trees, stand_volume_m3_ha: Floats, equations: EquationSet) -> Trees:
    """The yield tables' average tree of that age, or larger if no full stand holds that much."""
    height = np.minimum(equations.simple("young_height", trees), _TALLEST_M)
    for number in np.unique(trees.taxon):
        rows = trees.taxon == number
        least = np.interp(
            stand_volume_m3_ha[rows], _full_stands(trees, number, equations), _HEIGHTS_M
        )
        height[rows] = np.fmax(height[rows], least)
    return _of_height(trees, height, equations)


def _full_stands(trees: Trees, taxon: int, equations: EquationSet) -> Floats:
    """Their volume per hectare at each of the heights."""
    count = len(_HEIGHTS_M)
    blank = Trees.from_table({"taxon": np.full(count, taxon), "age": [np.nan] * count}, trees.taxa)
    return full_stand_m3(_of_height(blank, _HEIGHTS_M, equations), equations)


def full_stand_m3(trees: Trees, equations: EquationSet) -> Floats:
    """A rough volume per hectare, for any size."""
    return equations.simple("density", trees) * rough_stem_m3(trees)


def rough_stem_m3(trees: Trees) -> Floats:
    """Merchantable and over bark, for any size."""
    cylinder_m3 = cross_section_m2(trees.values["D"]) * trees.values["H"]
    return cylinder_m3 * _FORM_FACTOR * merchantable_share(trees)


def _of_height(trees: Trees, height: Floats, equations: EquationSet) -> Trees:
    return complete_sizes(trees.with_values(D=np.nan * height, H=height), equations)[0]
