"""The IPCC's default factors: biomass from volume, and roots from biomass."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..equations import chain
from ..equations.equation_set import EquationSet
from ..equations.trees import Estimate, Trees
from ..terms import flags
from .stem_volume import THIN_CM, stem_volume_m3

_HANDOVER_CM = (4.0, THIN_CM[1])
"""An assumption. Thin trees have no merchantable volume to expand, so tree equations hand over to
BCEF between these diameters: slowly enough that mass rises even where the two disagree."""


def bcef(trees: Trees, equations: EquationSet, stand_volume_m3_ha: Floats) -> Estimate:
    """Tonnes aboveground per m³ over bark."""
    return _by_class(("bcef",), "GS", stand_volume_m3_ha, trees, equations)


def root_ratio(trees: Trees, equations: EquationSet, stand_agb_t_ha: Floats) -> Estimate:
    """The set's edition, or that of 2006. The 2019 table has gaps, which the 2006 one fills."""
    roles = ("ipcc2019", "ipcc2006") if equations.roots == "ipcc2019" else ("ipcc2006",)
    return _by_class(roles, "AGB", stand_agb_t_ha, trees, equations)


def tree_volume(trees: Trees, equations: EquationSet) -> tuple[Floats, Floats]:
    """The m³ over bark of a tree where the plan gives none, and the weight that BCEF gets."""
    dbh, (start, end) = trees.values["D"], _HANDOVER_CM
    thick = np.maximum(dbh, end)
    volume = stem_volume_m3(trees.with_values(D=thick), equations, "over_bark") * (dbh / thick) ** 2
    weight = np.nan_to_num(np.clip((dbh - start) / (end - start), 0, 1))
    return np.where(weight > 0, volume, np.nan), weight


def _by_class(
    roles: tuple[str, ...], predictor: str, stock: Floats, trees: Trees, equations: EquationSet
) -> Estimate:
    """The first equation whose range holds the stand's stock."""
    result = Estimate.blank(len(trees))
    for taxon, rows in trees.by_taxon():
        proper = equations.links(taxon, roles[0])[:1]
        for link in (link for role in roles for link in equations.links(taxon, role)):
            outside = chain.outside_range(link.equation, {predictor: stock[rows]}, (predictor,))
            served, rows = rows[~outside], rows[outside]
            result.value[served] = link.equation({predictor: stock[served]})
            result.equations[served] = equations.label([link.equation.id])
            if link not in proper:
                result.flags[served] = flags.RATIO_GAP
    return result
