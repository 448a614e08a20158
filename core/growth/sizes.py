"""The mean tree of each cohort, and how it grows."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, spread
from ..equations.chain import BREAST_HEIGHT_M
from ..equations.equation_set import EquationSet
from ..equations.trees import Trees
from ..mass import site
from ..mass.stem_volume import stem_volume_m3, volume_weight
from ..mass.typical_sizes import rough_stem_m3
from .columns import PerCohort
from .conditions import Conditions


@dataclass
class MeanTrees(PerCohort):
    taxon: Ints
    age: Floats
    """NaN for a cohort that has none. It does not grow."""
    dbh_cm: Floats
    height_m: Floats
    site_m: Floats
    no_height: Bools
    """The plan has only a diameter, so the height goes on following that."""
    site_height_m: Floats
    """The height that the site's curve has at this age."""
    stem_m3: Floats
    """On the plan's bark basis."""
    full_stems_ha: Floats
    """Of a pure, fully stocked stand of that size."""
    thin_kg: Floats
    """The aboveground mass of a tree that is not yet `thick`."""

    @property
    def thick(self) -> Floats:
        """From 0 for trees of 8 cm to 1 for those of 12, whose volume tells their mass."""
        return volume_weight(self.dbh_cm)

    def for_equations(self, conditions: Conditions) -> Trees:
        columns = {name: getattr(self, name) for name in ("taxon", "dbh_cm", "height_m", "age")}
        return Trees.from_table(columns, conditions.taxa)


def described(trees: Trees, site_m: Floats, no_height: Bools, conditions: Conditions) -> MeanTrees:
    """From trees with a diameter, a height and an age."""
    values, equations = trees.values, conditions.equations
    site_height_m = _site_height(trees, site_m, equations)
    # A seedling of no height yet is planted as densely as any other.
    full_stems_ha = equations.simple("density", trees.with_values(H=np.maximum(values["H"], 0.01)))
    return MeanTrees(
        trees.taxon, values["A"], values["D"], values["H"], site_m, no_height, site_height_m,
        _stem_m3(trees, conditions), full_stems_ha,
        _thin_kg(trees, volume_weight(values["D"]) < 1, equations),
    )  # fmt: skip


def older(now: MeanTrees, years: float, conditions: Conditions) -> MeanTrees:
    """A tree gains the height that its site does, and the diameter that goes with that height."""
    equations, trees = conditions.equations, now.for_equations(conditions)
    usual_before = _usual_dbh_cm(trees, equations)
    trees = trees.with_values(A=now.age + years)
    site_height_m = _site_height(trees, now.site_m, equations)
    height_m = now.height_m + np.nan_to_num(site_height_m - now.site_height_m)
    dbh_cm = now.dbh_cm + _usual_dbh_cm(trees.with_values(H=height_m), equations) - usual_before
    trees = trees.with_values(D=dbh_cm, H=height_m)
    height_m[now.no_height] = equations.simple("height", trees[now.no_height])
    return replace(
        now,
        age=trees.values["A"],
        dbh_cm=dbh_cm,
        height_m=height_m,
        site_height_m=site_height_m,
        stem_m3=_stem_m3(trees, conditions),
        full_stems_ha=equations.simple("density", trees),
        thin_kg=_thin_kg(trees, now.thick < 1, equations),
    )


def thickened(trees: MeanTrees, times: Floats, conditions: Conditions) -> MeanTrees:
    """With stems that hold so many `times` the wood at the same height."""
    trees = replace(
        trees,
        dbh_cm=trees.dbh_cm * np.sqrt(times),
        stem_m3=trees.stem_m3 * times,
        thin_kg=trees.thin_kg * times,
    )
    full_stems_ha = conditions.equations.simple("density", trees.for_equations(conditions))
    return replace(trees, full_stems_ha=full_stems_ha)


def _site_height(trees: Trees, site_m: Floats, equations: EquationSet) -> Floats:
    return site.height_at(trees.values["A"], site_m, trees, equations)


def _usual_dbh_cm(trees: Trees, equations: EquationSet) -> Floats:
    has_one = trees.values["H"] >= BREAST_HEIGHT_M
    return np.where(has_one, equations.simple("diameter", trees), 0)


def _stem_m3(trees: Trees, conditions: Conditions) -> Floats:
    basis, thick = conditions.options.volume_basis, volume_weight(trees.values["D"])
    by_equation = np.nan_to_num(stem_volume_m3(trees, conditions.equations, basis))
    rough = rough_stem_m3(trees) / conditions.bark[trees.taxon]
    return thick * by_equation + (1 - thick) * rough


def _thin_kg(trees: Trees, thin: Bools, equations: EquationSet) -> Floats:
    rows = np.flatnonzero(thin & (trees.values["H"] > 0))
    return spread(equations.estimate("agb", trees[rows]).value, rows, len(trees), 0)
