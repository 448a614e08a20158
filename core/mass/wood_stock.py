"""Which cohorts are weighed by their wood's density, and with what volume and sizes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Columns, Floats, ratio
from ..equations.equation_set import EquationSet
from ..equations.species import Taxon
from ..equations.trees import Trees
from ..terms import flags, methods
from ..terms.options import Options
from .stem_volume import THIN_CM, stem_volume_m3
from .stems import Stems, without_volume
from .stock import Stock
from .typical_sizes import typical_trees
from .wood import weigh_wood


def with_wood(stock: Stock, equations: EquationSet, options: Options) -> Stock:
    """The stock with its `wood`. What would have gone by BCEF unasked goes by that too."""
    if options.stem_mass == "equation" or equations.uses_bcef or options.method == "bcef":
        return stock
    plan, trees = stock.plan, stock.trees
    sizeless = np.isnan(plan["dbh_cm"]) & np.isnan(plan["height_m"])
    stated = (plan["volume_m3_ha"] > 0) & (options.method in ("auto", "volume"))
    if options.stem_mass == "auto":
        own = np.array([keeps_own_equation(taxon, equations) for taxon in trees.taxa], dtype=bool)
        stated &= sizeless | ~own[trees.taxon]

    typical = stated & sizeless
    if typical.any():
        trees = _with_typical(trees, typical, stock.stand_volume_m3, equations)
    volume = np.where(stated, plan["volume_m3_ha"], np.nan)
    if options.stem_mass == "wood_density":
        per_tree = stem_volume_m3(trees[~stated], equations, options.volume_basis)
        volume[~stated] = stock.stems.stems_ha[~stated] * per_tree

    rows = np.flatnonzero(volume > 0)
    other = np.where(stated, _other_stems(plan, trees, stated, equations), stock.stems.stems_ha)
    basis, share = options.volume_basis, _share_of_stand(stock)[rows]
    wood = weigh_wood(
        rows, trees[rows], volume[rows], basis, stated[rows], other[rows], share, equations
    )
    return replace(stock, trees=trees, stems=_by_volume(stock.stems, stated, typical), wood=wood)


def keeps_own_equation(taxon: Taxon, equations: EquationSet) -> bool:
    """A user who brings an equation for the tree's mass, and no density, means it to be used."""
    has_density = taxon.wood_density or equations.has_own(taxon, "wood_density")
    return equations.has_own(taxon, "agb") and not has_density


def _share_of_stand(stock: Stock) -> Floats:
    """As the plan states it, or else by volume."""
    plan = stock.plan
    by_volume = np.fmin(ratio(stock.volume_m3, stock.stand_volume_m3), 1)
    return np.where((plan["share"] > 0) & ~plan["share_estimated"], plan["share"], by_volume)


def _with_typical(trees: Trees, rows: Bools, stand_m3: Floats, equations: EquationSet) -> Trees:
    typical = typical_trees(trees[rows], stand_m3[rows], equations)
    sizes = {name: trees.values[name].copy() for name in ("D", "H")}
    for name, values in sizes.items():
        values[rows] = typical.values[name]
    return trees.with_values(**sizes)


def _other_stems(plan: Columns, trees: Trees, stated: Bools, equations: EquationSet) -> Floats:
    """Of thin cohorts. With a guessed size, only the stocking says anything."""
    rows = np.flatnonzero(stated & (trees.values["D"] < THIN_CM[1]))
    thin = {name: column[rows] for name, column in plan.items()}
    for name in ("stems_ha", "basal_area_m2_ha"):
        thin[name] = np.where(
            np.isnan(thin["dbh_cm"]) & np.isnan(thin["height_m"]), np.nan, thin[name]
        )
    stems = np.full(len(trees), np.nan)
    stems[rows] = without_volume(thin, trees[rows], equations, "auto").stems_ha
    return stems


def _by_volume(stems: Stems, stated: Bools, typical: Bools) -> Stems:
    return Stems(
        stems.stems_ha,
        np.where(stated & (stems.method == methods.BCEF), methods.VOLUME, stems.method),
        np.where(stated, 0, stems.bcef_weight),
        stems.flags | (typical & np.isnan(stems.stems_ha)) * flags.TYPICAL_SIZE,
    )
