"""The summary table: the total, and the same split by species, age class, method and flag."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ..arrays import Bools, Columns, Floats, Ints, group_total, ratio, sum_by
from ..growth import sums as balance_sums
from ..growth.errors import OF_EACH_STAND
from ..language import mark
from ..mass import uncertainty
from ..mass.uncertainty import Errors
from ..terms import flags, quantities, result_fields
from ..terms.ledger import OWN, Figures
from ..terms.options import METHODS
from ..terms.quantities import Quantity
from ..terms.result_fields import FOREST, OTHER_LAND

AGE_CLASS_YEARS = 20
NO_RESULT, NO_TREES, NO_AGE = "(no result)", "(no trees)", "(age not known)"
ALL_NULL = mark("EVERY FIGURE IS NULL: the warnings above say why.")
_OLDEST_CLASS = 8
_GROUPINGS = ("total", "land", "species", "age_class", "method", "flag")

Group = tuple[str, str]
"""What the stands are grouped by, and the group's name."""


class _Sums(dict[str, float]):
    def __missing__(self, name: str) -> float:
        return 0

    def add(self, figures: Mapping[str, float]) -> None:
        for name, value in figures.items():
            self[name] += value


class Tally:
    """Adds up blocks of stands.

    Within 'land', 'species', 'age_class' and 'method', the rows add up to the total. Flags overlap.
    """

    def __init__(self, among: Sequence[Quantity], by_area: bool) -> None:
        """Plots have no area, and count equally in a mean."""
        self._quantities, self._by_area = among, by_area
        self._totals = ["area_ha", "volume_m3", *(x.name for x in quantities.stocks(among))]
        self._groups: defaultdict[Group, _Sums] = defaultdict(_Sums, {("total", "all"): _Sums()})
        self._errors: defaultdict[tuple[Quantity, Group], _Sums] = defaultdict(_Sums)
        """By source. OWN is a variance."""
        self._balances: dict[Group, pd.Series] = {}

    def add(
        self,
        cohorts: Columns,
        errors: Mapping[Quantity, Errors],
        stands: Columns,
        whole_stand_ha: Floats,
    ) -> None:
        """`whole_stand_ha` counts all polygons of each stand: they share its own error."""
        stand, count = cohorts["stand_index"], len(whole_stand_ha)
        area_ha = stands[result_fields.AREA.name]
        groupings = _groupings(cohorts, stands)
        # Cohorts that agree in every grouping are added up first, which leaves few rows.
        keys = {**{x: codes for x, (codes, _) in groupings.items()}, "flag": stands["flags"][stand]}
        kind = pd.DataFrame(keys).groupby(list(keys), sort=False).ngroup().to_numpy()
        example = np.unique(kind, return_index=True)[1]
        sums = {name: sum_by(kind, x) for name, x in self._parts(cohorts, area_ha[stand]).items()}

        hectares = np.nan_to_num(area_ha)
        shared = {
            quantity: Figures.added_up(
                kind, len(example), [(k, x * hectares[stand]) for k, x in rest]
            )
            for quantity, (_, *rest) in errors.items()
        }
        for group_by, (codes, names) in groupings.items():
            groups = [(group_by, name) for name in names]
            cell, size = stand * len(names) + codes, count * len(names)
            present = np.count_nonzero(np.bincount(cell, minlength=size).reshape(-1, len(names)), 0)
            for n in np.flatnonzero(present):
                self._count(groups[n], sums, codes[example] == n, present[n])
            for quantity, ((_, own), *_) in errors.items():
                own_by_stand = np.bincount(cell, own, size).reshape(-1, len(names))
                variance = np.einsum("i,ij,ij->j", hectares * whole_stand_ha, *[own_by_stand] * 2)
                for n in np.flatnonzero(present):
                    values = shared[quantity].values[codes[example] == n].sum(axis=0)
                    by_source = dict(zip(shared[quantity].keys, values))
                    self._errors[quantity, groups[n]].add({**by_source, OWN: variance[n]})
            if quantities.flows(self._quantities):
                self._add_balances(cohorts, area_ha, whole_stand_ha, codes, groups)
        for flag in flags.FLAGS:
            if (touched := stands["flags"] & flag.bit > 0).any():
                self._count(("flag", flag.name), sums, touched[stand[example]], touched.sum())

    def table(self) -> pd.DataFrame:
        groups = sorted(self._groups, key=self._order)
        names = [field.name for field in result_fields.of_summary(self._quantities)]
        table = pd.DataFrame([self._row(group) for group in groups], columns=names)
        if not self._balances:
            return table
        none = 0 * self._balances["total", "all"]
        sums = pd.DataFrame([self._balances.get(x, none).to_dict() for x in groups])
        balances = balance_sums.totals(sums, quantities.flows(self._quantities))
        return table.join(balances if self._by_area else balance_sums.without_tonnes(balances))

    def _add_balances(
        self,
        cohorts: Columns,
        area_ha: Floats,
        whole_stand_ha: Floats,
        codes: Ints,
        groups: list[Group],
    ) -> None:
        stand, flows = cohorts["stand_index"], quantities.flows(self._quantities)
        hectares = area_ha[stand] if self._by_area else np.ones(len(stand))
        # The stand's other polygons may be in another block, so each takes a part of the variance.
        times = np.nan_to_num(ratio(whole_stand_ha, area_ha), nan=1)[stand]
        rows = {**cohorts, **{name: cohorts[name] * np.sqrt(times) for name in OF_EACH_STAND}}
        own_ha = hectares * area_fractions(cohorts)
        added = balance_sums.added_up(rows, flows, codes, len(groups), hectares, own_ha)
        for group, (_, row) in zip(groups, added.iterrows()):
            self._balances[group] = row + self._balances.get(group, 0)

    def _parts(self, cohorts: Columns, area: Floats) -> Columns:
        """Each cohort's contribution, and for each total whether it has one."""
        fraction, weight = area_fractions(cohorts), area if self._by_area else np.ones(len(area))
        means = result_fields.with_means(self._quantities)
        parts = {
            "area_ha": area * fraction,
            "volume_m3": cohorts["volume_m3_ha"] * area,
            **{x.name: cohorts[x.per_ha] * area for x in quantities.stocks(self._quantities)},
            **{x.per_ha: cohorts[x.per_ha] * weight for x in means},
            "weight": np.where(np.isnan(cohorts["agb_t_ha"]), 0, weight * fraction),
        }
        return {**parts, **{f"has {name}": ~np.isnan(parts[name]) for name in self._totals}}

    def _count(self, group: Group, sums: dict[str, Floats], rows: Bools, stands: int) -> None:
        figures = {name: values[rows].sum() for name, values in sums.items()}
        self._groups[group].add({**figures, "stands": stands})

    def _row(self, group: Group) -> dict[str, object]:
        sums = self._groups[group]
        row: dict[str, object] = {"group_by": group[0], "name": group[1]}
        row["stands"] = int(sums["stands"])
        row |= {name: sums[name] if sums[f"has {name}"] else np.nan for name in self._totals}
        for quantity in result_fields.with_means(self._quantities):
            row[quantity.per_ha] = sums[quantity.per_ha] / (sums["weight"] or np.nan)
        for quantity in quantities.with_errors(self._quantities):
            errors = self._errors[quantity, group]
            variance = sum(x if source == OWN else x**2 for source, x in errors.items())
            deviation = np.nan if group[0] == "flag" else np.sqrt(variance)
            limits = uncertainty.interval(np.array([row[quantity.name]]), np.array([deviation]))
            row |= {name: limit[0] for name, limit in zip(quantity.limits(), limits)}
        return row

    def _order(self, group: Group) -> tuple[int, bool, float, str]:
        """Age classes by age, flags as declared, the others by biomass, and brackets last."""
        group_by, name = group
        digits = name.replace("+", "–").partition("–")[0]
        rank = int(digits) if digits.isdigit() else -self._groups[group]["agb_t_ha"]
        if group_by == "flag":
            rank = [flag.name for flag in flags.FLAGS].index(name)
        return _GROUPINGS.index(group_by), name.startswith("("), rank, name


def _groupings(cohorts: Columns, stands: Columns) -> dict[str, tuple[Ints, list[str]]]:
    """For each way to group: each cohort's group, and the groups' names."""
    stand = cohorts["stand_index"]

    def with_blanks(codes: Ints, names: Sequence[str]) -> tuple[Ints, list[str]]:
        codes = np.where(cohorts["flags"] & flags.NO_TREES > 0, len(names), codes.astype(np.int64))
        codes = np.where(np.isnan(cohorts["agb_t_ha"]), len(names) + 1, codes)
        return codes, [*names, NO_TREES, NO_RESULT]

    groupings = {
        "total": (np.zeros(len(stand), dtype=np.int64), ["all"]),
        "species": with_blanks(cohorts["sc_species"].codes, cohorts["sc_species"].categories),
        "age_class": with_blanks(cohorts["age_class"].codes, cohorts["age_class"].categories),
        "method": with_blanks(cohorts["method"], METHODS),
    }
    if result_fields.LAND.name in stands:
        is_other = stands[result_fields.LAND.name][stand] != FOREST
        groupings["land"] = (is_other.astype(np.int64), [FOREST, OTHER_LAND])
    return groupings


def area_fractions(cohorts: Columns) -> Floats:
    """A stand's area goes to its cohorts by their biomass."""
    stand, agb = cohorts["stand_index"], cohorts["agb_t_ha"]
    stand_agb, lacking = group_total(stand, agb), np.isnan(agb)
    # With no biomass to go by, it goes to the cohorts without a result, or else to all.
    claims = lacking | (group_total(stand, lacking) == 0)
    by_biomass = np.where(lacking, 0, ratio(agb, stand_agb))
    return np.where(stand_agb > 0, by_biomass, claims / group_total(stand, claims))


def age_classes(age: Floats) -> pd.Categorical:
    step, oldest = AGE_CLASS_YEARS, _OLDEST_CLASS
    names = [f"{i * step + 1}–{(i + 1) * step}" for i in range(oldest)] + [f"{oldest * step + 1}+"]
    index = np.where(np.isnan(age), oldest + 1, np.clip(np.ceil(age / step) - 1, 0, oldest))
    return pd.Categorical.from_codes(index.astype(np.int8), [*names, NO_AGE])
