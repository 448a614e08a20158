"""The aboveground mass of cohorts and of single trees: by equations, wood density or BCEF."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, spread
from ..equations.equation_set import EquationSet
from ..equations.trees import Trees
from ..terms import flags
from . import tier1
from .stock import Stock
from .tree_mass import TreeMass, merchantable_kg, tree_mass
from .wood import Wood, matching_stems, rooted_stems, thin_stems


@dataclass(frozen=True)
class Aboveground:
    """Tonnes, for each row of the stock."""

    total: Floats
    stem: Floats
    foliage: Floats
    flags: Ints
    equations: Ints
    """Indexes into the set's `labels`."""
    from_volume: Floats
    """The part of the total that comes from BCEF."""
    tonnes_per_kg: Floats
    """What turns one tree's roots into the cohort's, but for those of `from_volume`."""
    tree: TreeMass
    tree_rows: Ints
    """The rows that `tree` describes."""
    wood_weight: Floats
    """How far the total rests on a stated volume and its density. NaN where none was used."""
    thin_stems_ha: Floats
    """The stems that go with such a volume where its trees are thin. NaN elsewhere."""


def aboveground_mass(stock: Stock, equations: EquationSet, parts: bool = True) -> Aboveground:
    """(1 - bcef_weight) × stems × tree mass + bcef_weight × volume over bark × BCEF."""
    trees, bcef_weight, size = stock.trees, stock.stems.bcef_weight, len(stock.trees)
    sized = ~np.isnan(trees.values["D"])
    by_tree, by_volume = bcef_weight < 1, np.flatnonzero(bcef_weight > 0)

    needed = sized & (by_tree | parts)
    rows = np.flatnonzero(needed)
    tree = tree_mass(trees[needed], equations, parts or stock.wood is not None)
    estimate = tree.estimate.spread(rows, size)
    tonnes_per_kg = (1 - bcef_weight) * stock.stems.stems_ha / 1000
    from_trees = np.where(by_tree, tonnes_per_kg * spread(tree.agb, rows, size), 0)

    factor = tier1.bcef(trees[by_volume], equations, stock.stand_volume_m3[by_volume])
    factor = factor.spread(by_volume, size)
    from_volume = np.where(bcef_weight > 0, bcef_weight * stock.volume_m3 * factor.value, 0)

    total = from_trees + from_volume
    mass = Aboveground(
        total=total,
        stem=total * spread(tree.stem_share, rows, size),
        foliage=total * spread(tree.foliage_share, rows, size),
        flags=by_tree * estimate.flags | ~sized * flags.NO_PARTS,
        equations=equations.joined_labels(by_tree * estimate.equations, factor.equations),
        from_volume=from_volume,
        tonnes_per_kg=tonnes_per_kg,
        tree=tree,
        tree_rows=rows,
        wood_weight=np.full(size, np.nan),
        thin_stems_ha=np.full(size, np.nan),
    )
    if stock.wood is not None:
        _weigh_by_wood(mass, stock.wood, trees, equations)
    return mass


def _weigh_by_wood(mass: Aboveground, wood: Wood, trees: Trees, equations: EquationSet) -> None:
    """Wood + the matching stems × the rest of the tree."""
    tree, rows = mass.tree, wood.rows
    own = np.searchsorted(mass.tree_rows, rows)
    merchantable = merchantable_kg(tree, trees[mass.tree_rows], equations)[own]
    stems, more_wood_kg = matching_stems(wood, merchantable)
    kg = stems * tree.agb[own]

    mass.total[rows] = (kg + more_wood_kg) / 1000
    mass.stem[rows] = (kg * tree.stem_share[own] + more_wood_kg) / 1000
    mass.foliage[rows] = kg * tree.foliage_share[own] / 1000
    mass.tonnes_per_kg[rows] = rooted_stems(wood, merchantable) / 1000
    mass.wood_weight[rows] = np.where(wood.stated, wood.weight, np.nan)
    is_thin = wood.stated & (wood.weight < 1)
    mass.thin_stems_ha[rows] = np.where(is_thin, thin_stems(wood, merchantable), np.nan)
    mass.flags[rows] |= wood.flags
    mass.equations[rows] = equations.joined_labels(mass.equations[rows], wood.equations)
