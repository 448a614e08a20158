"""Weighs merchantable wood by its density: the first route of Vejpustková et al. (2017).

The equations then give only the rest of the shoot, in proportion to that wood.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, ratio
from ..equations.equation_set import EquationSet
from ..equations.species import Taxon
from ..equations.trees import Trees
from ..terms import flags
from .parts import bark_share
from .stem_volume import bark_factor, stem_volume_m3, volume_weight
from .stems import MAX_STEMS_HA

OWN_DENSITY = "own.table.wood_density.basic"
"""Stands in a list of equations for a density from the user's table of species."""


@dataclass(frozen=True)
class WoodDensity:
    kg_m3: float
    source: str
    stands_in: bool


@dataclass(frozen=True)
class Wood:
    """For those `rows` of a stock that are weighed so, per hectare."""

    rows: Ints
    kg: Floats
    """Wood and bark of 7 cm and over."""
    stated: Bools
    """The volume is the plan's own, and so counts in full however thin the trees are."""
    weight: Floats
    """How far the wood tells the size of the rest: from 0 for thin trees to 1."""
    other_stems_ha: Floats
    """The stems by another method, which tell it for thin trees. NaN if there is none."""
    most_stems_ha: Floats
    """The cohort's share of a full stand."""
    by_volume_ha: Floats
    """The trees that hold the volume, by the mean stem's. NaN for the thinnest."""
    flags: Ints
    equations: Ints


def wood_density(taxon: Taxon, equations: EquationSet) -> WoodDensity:
    if taxon.wood_density:
        return WoodDensity(taxon.wood_density, OWN_DENSITY, stands_in=False)
    equation = equations.first(taxon, "wood_density")
    own = equation.made_for(taxon) or equations.has_own(taxon, "wood_density")
    return WoodDensity(float(equation({"D": np.zeros(1)})[0]), equation.id, stands_in=not own)


def weigh_wood(
    rows: Ints,
    trees: Trees,
    volume_m3: Floats,
    basis: str,
    stated: Bools,
    other_stems_ha: Floats,
    share: Floats,
    equations: EquationSet,
) -> Wood:
    """An assumption: within a volume over bark, the bark is as dense as the wood."""
    densities = [wood_density(taxon, equations) for taxon in trees.taxa]
    kg = volume_m3 * np.array([density.kg_m3 for density in densities])[trees.taxon]
    if basis == "under_bark":
        kg *= np.where(stated, bark_factor(trees), 1 / (1 - bark_share(trees, equations)))
    stem_m3 = stem_volume_m3(trees, equations, "over_bark")
    if basis == "under_bark":
        stem_m3 = stem_m3 / bark_factor(trees)
    stem_m3 = np.where(trees.values["V"] > 0, trees.values["V"], stem_m3)
    return Wood(
        rows,
        kg,
        stated,
        volume_weight(trees.values["D"]),
        other_stems_ha,
        share * equations.simple("density", trees),
        np.minimum(ratio(volume_m3, stem_m3), MAX_STEMS_HA),
        np.array([x.stands_in * flags.OTHER_WOOD for x in densities], np.int64)[trees.taxon],
        np.array([equations.label([x.source]) for x in densities], np.int64)[trees.taxon],
    )


def thin_stems(wood: Wood, merchantable_kg: Floats) -> Floats:
    """Thin trees hold too little wood to be counted by it. Another method counts them, or else they
    are at most their share of a full stand."""
    by_wood = np.fmin(ratio(wood.kg, merchantable_kg), wood.most_stems_ha)
    return np.where(np.isnan(wood.other_stems_ha), by_wood, wood.other_stems_ha)


def rooted_stems(wood: Wood, merchantable_kg: Floats) -> Floats:
    """The trees that hold the volume. Roots go by their own equations on these: in proportion to
    the wood, they would take on the error of another author's equation for the shoot."""
    weight = np.where(wood.by_volume_ha > 0, wood.weight, 0)
    blended = weight * np.nan_to_num(wood.by_volume_ha) + (1 - weight) * thin_stems(
        wood, merchantable_kg
    )
    return np.where(wood.stated, blended, wood.other_stems_ha)


def matching_stems(wood: Wood, merchantable_kg: Floats) -> tuple[Floats, Floats]:
    """How many of the equations' trees go with the wood, and the kg of it that those lack."""
    by_wood, other = ratio(wood.kg, merchantable_kg), thin_stems(wood, merchantable_kg)
    stems = np.where(wood.weight > 0, wood.weight * by_wood, 0) + (1 - wood.weight) * other
    return stems, np.where(wood.stated, wood.kg - stems * merchantable_kg, 0)
