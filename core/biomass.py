"""Puts tree equations and Tier 1 factors together, for cohorts and for single trees alike."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from . import flags, tier1
from .arrays import Bools, Floats, Ints, Texts, group_total
from .equation_set import EquationSet, Estimate, Trees
from .tree_mass import tree_mass

POOLS = ("agb", "bgb", "stem", "crown", "fol", "c", "co2")


@dataclass
class Biomass:
    tonnes: dict[str, Floats]
    """By pool, for as many trees as were asked for."""
    flags: Ints
    agb_equations: Ints
    bgb_equations: Ints
    """Indexes into the set's `labels`."""


def biomass(
    trees: Trees,
    stems: Floats,
    volume_m3: Floats,
    bcef_weight: Floats,
    equations: EquationSet,
    carbon_fraction: float | None,
    stand: tuple[Ints, Floats] | None,
    parts: bool = True,
) -> Biomass:
    """(1 - bcef_weight) × stems × tree mass + bcef_weight × volume over bark × BCEF.

    `stand` gives each row's stand and that stand's volume, which set the IPCC classes. Single trees
    have none, and take the classes of a mature stand.
    """
    rows = len(trees)
    sized = ~np.isnan(trees.values["D"])
    by_tree, by_volume = bcef_weight < 1, bcef_weight > 0
    needed = sized & (by_tree | parts)
    mass, everywhere = tree_mass(trees[needed], equations, parts), needed.all()

    def spread(values: Texts, blank: object = np.nan) -> Texts:
        if everywhere:
            return values
        result = np.full(rows, blank, dtype=values.dtype)
        result[needed] = values
        return result

    mature = np.full(rows, np.inf)
    factor = _only(by_volume, tier1.bcef, trees, equations, stand[1] if stand else mature)
    tree_weight = (1 - bcef_weight) * stems / 1000
    from_volume = np.where(by_volume, bcef_weight * volume_m3 * factor.value, 0)
    agb = np.where(by_tree, tree_weight * spread(mass.agb), 0) + from_volume

    root_equations = by_tree & (equations.roots == "equations")
    by_ratio = by_volume | ~root_equations
    stand_agb = group_total(stand[0], agb) if stand else mature
    roots = _only(by_ratio, tier1.root_ratio, trees, equations, stand_agb)
    bgb = np.where(root_equations, tree_weight * spread(mass.bgb), 0) + np.where(
        by_ratio, roots.value * np.where(root_equations, from_volume, agb), 0
    )

    stem = agb * spread(mass.stem_share)
    carbon = (agb + bgb) * tier1.carbon_fraction(trees, carbon_fraction)
    pools = (agb, bgb, stem, agb - stem, agb * spread(mass.foliage_share), carbon)
    return Biomass(
        tonnes=dict(zip(POOLS, (*pools, carbon * tier1.CO2_PER_CARBON))),
        flags=by_tree * spread(mass.flags, 0)
        | root_equations * spread(mass.root_flags, 0)
        | roots.flags
        | ~sized * flags.NO_PARTS,
        agb_equations=_both(
            spread(mass.agb_equations, 0), by_tree, factor.equations, by_volume, equations
        ),
        bgb_equations=_both(
            spread(mass.bgb_equations, 0), root_equations, roots.equations, by_ratio, equations
        ),
    )


def _only(
    rows: Bools,
    factor: Callable[[Trees, EquationSet, Floats], Estimate],
    trees: Trees,
    equations: EquationSet,
    stock: Floats,
) -> Estimate:
    result, part = Estimate.blank(len(trees)), factor(trees[rows], equations, stock[rows])
    for name, values in vars(result).items():
        values[rows] = getattr(part, name)
    return result


def _both(
    first: Ints, use_first: Bools, second: Ints, use_second: Bools, equations: EquationSet
) -> Ints:
    result, both, labels = (
        np.where(use_first, first, second),
        use_first & use_second,
        equations.labels,
    )
    pairs, index = np.unique(first[both] * len(labels) + second[both], return_inverse=True)
    joined = [equations.label(labels[n] for n in divmod(pair, len(labels))) for pair in pairs]
    result[both] = np.array(joined, dtype=np.int64)[index]
    return result
