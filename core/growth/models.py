"""The gross increment of stands over bark, by the Kraków model or by the NW-FVA tables."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, group_total, ratio, spread
from ..equations import species
from ..equations.trees import Trees
from ..mass import site
from . import yield_tables
from .conditions import Conditions
from .living import Living
from .sizes import MeanTrees
from .start import SITES_M

_STOCKING = (0.1, 2.0)
"""Assumptions. Under the first, trees stand alone, and grow in proportion to their volume. Over the
second, more wood adds no growth."""
_TABLE_EXPONENT = 0.7
"""An assumption: how increment goes with stocking. The Kraków model has 0.57 to 0.80."""


@dataclass(frozen=True)
class FullStands:
    """For each cohort, a pure and fully stocked stand of its age and site."""

    volume_m3_ha: Floats
    increment_m3_ha: Floats
    at_stocking: Callable[[Floats], Floats]
    """What the increment is multiplied by."""
    stands_in: Bools
    """The model was made for other species or ages."""


def _krakow(trees: MeanTrees, years: float, conditions: Conditions) -> FullStands:
    """A minor species grows as its group does, on the site that its height has in that group."""
    equations, age = conditions.equations, trees.age
    own = trees.for_equations(conditions)
    production = [equations.first(taxon, "production") for taxon in conditions.taxa]
    groups = [species.by_name(x.species[0]) or taxon for x, taxon in zip(production, own.taxa)]
    distinct = tuple(dict.fromkeys(groups))
    group = np.array([distinct.index(x) for x in groups], dtype=np.int64)[trees.taxon]
    as_group = Trees.from_table({"taxon": group}, distinct)

    site_m = np.clip(site.site_index(trees.site_height_m, age, as_group, equations), *SITES_M)
    own = own.with_values(SI=site_m)

    def produced(at_age: Floats) -> Floats:
        height_m = site.height_at(at_age, site_m, as_group, equations)
        return equations.simple("production", own.with_values(A=at_age, H=height_m))

    is_own = np.array([x.made_for(taxon) for x, taxon in zip(production, own.taxa)], dtype=bool)
    return FullStands(
        equations.simple("table_volume", own),
        np.maximum(produced(age + years) - produced(age), 0),
        lambda stocking: equations.simple("increment_factor", own.with_values(K=stocking)),
        ~is_own[trees.taxon],
    )


def _tables(trees: MeanTrees, years: float, conditions: Conditions) -> FullStands:
    found = yield_tables.look_up(trees.for_equations(conditions), trees.site_height_m, years)
    return FullStands(
        found.volume_m3_ha,
        found.increment_m3_ha * years,
        lambda stocking: stocking**_TABLE_EXPONENT,
        found.stands_in,
    )


_MODELS = {"polish": (_krakow,), "nwfva": (_tables,), "mean": (_krakow, _tables)}


def increment(
    living: Living, volume_m3: Floats, years: float, conditions: Conditions
) -> tuple[Floats, Bools]:
    """In the plan's m³/ha over those years, and where the model stands in. Thin cohorts get 0.

    An assumption: each cohort has its part of the stand's increment by its own stocking, so that
    a mixture is the sum of its parts. A thin one takes room only within its own storey.
    """
    count, bark = len(living), conditions.bark[living.trees.taxon]
    thick, density = living.trees.thick * (living.trees.age > 0), living.density
    rows = np.flatnonzero(thick > 0)
    trees, of_thin = living.trees.take(rows), (1 - thick) * density
    beside = group_total(living.storey, of_thin * ~living.beneath) + of_thin * living.beneath
    fullest = _STOCKING[1] * density / living.of_stand(thick * density + 1e-12)

    gains, stands_in = [], np.ones(len(rows), dtype=bool)
    for model in _MODELS[conditions.model]:
        full = model(trees, years, conditions)
        own = spread(ratio((volume_m3 * bark)[rows], full.volume_m3_ha), rows, count, 0)
        of_thick = thick * np.fmin(own, fullest)
        stocking = (living.of_stand(of_thick) + beside)[rows]
        factor = full.at_stocking(np.clip(stocking, *_STOCKING))
        share = (of_thick + of_thin)[rows] / np.maximum(stocking, _STOCKING[0])
        gains.append(np.nan_to_num(full.increment_m3_ha * factor * share))
        overfull = (living.of_stand(thick * own)[rows] > _STOCKING[1]) & (thick[rows] == 1)
        stands_in &= full.stands_in | overfull
    gain = spread(np.mean(gains, axis=0), rows, count, 0)
    return gain / bark, spread(stands_in, rows, count, False)
