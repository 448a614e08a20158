"""Estimates from sample plots, simple or stratified (Cochran 1977, chapters 2 and 5)."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints, Texts, sum_by
from ..errors import StandCarbonError
from ..feedback import Feedback, listing
from ..files import field_names, parsing
from ..language import mark, tr, trn
from ..mass import uncertainty
from ..plans import units
from ..plans.own_plan import unread_names
from ..terms import inputs, quantities
from ..terms.options import Options
from . import clusters, error_sums
from .domains import DomainEstimate, domain_estimate
from .result_layer import Results

_STRATA = "strat warstw vrstv osite"
_CLUSTERS = "cluster tract trakt shluk"
_STRATUM_AREA = replace(inputs.PLOT_AREA_FIELD, label=mark("The stratum's area"))


@dataclass(frozen=True)
class Design:
    stratum: Ints
    land: Floats
    """What each plot stands for. The rest of its stratum makes up for a plot without a result."""
    in_hectares: bool
    strata_by_count: bool
    """The strata's areas are not known, and are taken to go with their numbers of plots."""
    cluster: Ints | None = None

    def estimate(
        self,
        values: Floats,
        row: Ints,
        land: Floats,
        group: Ints,
        groups: int,
        counted: Bools | Floats,
    ) -> DomainEstimate:
        """Of the `values` of the plots in `row`. `counted` marks all plots that have a value."""
        stratum = self.stratum[row]
        plots = sum_by(self.stratum, counted)[stratum]
        plain = domain_estimate(values, land, stratum, plots, group, groups)
        if self.cluster is None:
            return plain
        sample = pd.DataFrame(
            {"stratum": self.stratum, "cluster": self.cluster, "count": 1.0 * counted}
        )
        pieces = (
            sample.iloc[row].reset_index(drop=True).assign(group=group, land=land, value=values)
        )
        return clusters.with_cluster_errors(plain, pieces, sample)

    def means(self, values: Floats, group: Ints) -> DomainEstimate:
        """By group, where every plot has a value."""
        every, counted = np.arange(len(values)), np.ones(len(values), dtype=bool)
        return self.estimate(values, every, self.land, group, int(group.max()) + 1, counted)

    def warn_of_gaps(self, counted: Ints, feedback: Feedback) -> None:
        """`counted` are the rows with a result."""
        if self.stratum.any() and np.delete(self.land, counted).any():
            feedback.warning(tr("A stratum has no plot with a result: its land is in no total."))

    def parts(self, results: Results) -> Floats:
        """Each plot's part in the mean of them all."""
        land = np.where(results.has_result, self.land, 0)
        return np.asarray(land / land.sum())


def sampling_design(
    results: Results,
    estimator: str,
    feedback: Feedback,
    strata: pd.Series | None = None,
    stratum_areas: pd.Series | None = None,
    total_area: float | None = None,
    cluster_ids: pd.Series | None = None,
) -> Design | None:
    """None if the rows are stands, to be added up."""
    stated = strata is not None or stratum_areas is not None or total_area is not None
    if cluster_ids is not None and estimator == "sum":
        raise StandCarbonError(tr("CLUSTER is for plots, but ESTIMATOR is sum."))
    if cluster_ids is not None:
        estimator = "sample"
    if estimator == "sum" and (stated or not results.has_areas):
        raise StandCarbonError(
            tr("ESTIMATOR is sum, which needs rows with an area, and no strata or TOTAL_AREA.")
        )
    if estimator == "sum" or (estimator == "auto" and results.has_areas and strata is None):
        if stated:
            raise StandCarbonError(
                tr(
                    "The rows have areas of their own, and would be added up. If they are plots, "
                    "set ESTIMATOR to sample; if not, leave TOTAL_AREA and STRATUM_AREA empty."
                )
            )
        return None
    if results.is_cohort_table:
        raise StandCarbonError(tr("A cohort table is not a sample: use the layer of the plots."))
    if stratum_areas is not None and (strata is None or total_area is not None):
        raise StandCarbonError(tr("STRATUM_AREA goes with STRATUM, and without TOTAL_AREA."))
    if total_area is not None and not total_area > 0:
        raise StandCarbonError(
            tr("TOTAL_AREA is {area:g}, but must be above 0 ha.", area=total_area)
        )

    labels = np.full(len(results), "all", object) if strata is None else parsing.texts(strata)
    if (labels == "").any():
        raise StandCarbonError(
            trn(
                "{count:,} plot has no STRATUM.",
                "{count:,} plots have no STRATUM.",
                np.count_nonzero(labels == ""),
            )
        )
    stratum, names = pd.factorize(labels)
    if (alike := pd.Index(map(parsing.fold, names)).duplicated(keep=False)).any():
        feedback.warning(
            tr(
                "The strata {names} differ only in spelling, but each counts with an area of its "
                "own. If they are one, spell them alike.",
                names=listing(list(names[alike])),
            )
        )
    plots = np.bincount(stratum).astype(float)
    land = plots * (total_area / len(results) if total_area and len(results) else 1)
    if stratum_areas is not None:
        land = _stratum_areas(stratum_areas, stratum, names, feedback)
    counted = results.has_result | (sum_by(stratum, results.has_result)[stratum] == 0)
    cluster = None if cluster_ids is None else _clusters(cluster_ids, stratum, feedback)
    if strata is None and cluster is None:
        feedback.info(tr("The plots are taken as a simple random sample."))
    elif strata is not None and stratum_areas is None:
        feedback.warning(
            tr(
                "Without STRATUM_AREA, strata weigh by their number of plots. That is right only "
                "if all have the same density of plots."
            )
        )
    return Design(
        stratum,
        land[stratum] * counted / sum_by(stratum, counted)[stratum],
        in_hectares=total_area is not None or stratum_areas is not None,
        strata_by_count=strata is not None and stratum_areas is None,
        cluster=cluster,
    )


def _clusters(cells: pd.Series, stratum: Ints, feedback: Feedback) -> Ints:
    """Their ids may start again in each stratum."""
    (ids,) = parsing.keys(cells)
    if (ids < 0).any():
        raise StandCarbonError(
            tr("CLUSTER is empty for some of the plots ({count:,}).", count=(ids < 0).sum())
        )
    cluster, distinct = pd.factorize(ids * (stratum.max(initial=0) + 1) + stratum)
    feedback.info(
        tr("The sampling error is that of the clusters of plots ({count:,}).", count=len(distinct))
    )
    return np.asarray(cluster)


def _stratum_areas(cells: pd.Series, stratum: Ints, names: Texts, feedback: Feedback) -> Floats:
    areas = pd.Series(parsing.numbers(cells)[0]).groupby(stratum)
    wrong = ((areas.nunique() != 1) | ~(areas.max() > 0)).to_numpy()
    if wrong.any():
        raise StandCarbonError(
            tr(
                "STRATUM_AREA must hold one area in hectares for each stratum, but does not for: "
                "{names}.",
                names=listing(list(names[wrong])),
            )
        )
    divisor = units.divisor(_STRATUM_AREA, [str(cells.name)], Options(), feedback)
    return np.asarray(areas.max().to_numpy() / divisor)


def check_columns(
    first_rows: pd.DataFrame,
    has_strata: bool,
    has_clusters: bool,
    read: Collection[str],
    feedback: Feedback,
) -> None:
    """Of a sample: what its other columns say about how it was drawn."""
    names = [name for name in first_rows if name not in read]
    strata = [x for x in names if field_names.has_stem(x, _STRATA) and first_rows[x].nunique() > 1]
    if strata and not has_strata:
        feedback.warning(
            tr(
                "All plots weigh the same, but '{name}' is not read and could hold their strata. "
                "If it does, set STRATUM and STRATUM_AREA.",
                name=strata[0],
            )
        )
    if not has_clusters and quantities.CARBON.per_ha in first_rows:
        carbon = parsing.numbers(first_rows[quantities.CARBON.per_ha])[0]
        own = unread_names(list(first_rows), read)
        if tracts := [x for x in own if clusters.could_name_clusters(first_rows[x], carbon)]:
            feedback.warning(
                tr(
                    "Plots with the same '{name}' are much alike, but each counts as drawn by "
                    "itself. If they were sampled together, set CLUSTER, or the interval is too "
                    "narrow.",
                    name=tracts[0],
                )
            )
        elif named := [
            x
            for x in own
            if field_names.has_stem(x, _CLUSTERS) and first_rows[x].duplicated().any()
        ]:
            feedback.warning(
                tr(
                    "'{name}' is not read, and could name clusters of plots. If it does, set "
                    "CLUSTER, or the interval is too narrow.",
                    name=named[0],
                )
            )
    if name := field_names.recognise(inputs.TREE_PLOT_ID, names, Feedback()):
        rows = first_rows[[name, *(x for x in read if x in first_rows)]].astype(str)
        if again := rows[first_rows[name].notna()].duplicated().sum():
            feedback.warning(
                trn(
                    "{count:,} plot stands twice, with the same '{name}' and result. Each counts, "
                    "so the interval is too narrow.",
                    "{count:,} plots stand twice, with the same '{name}' and result. Each counts, "
                    "so the interval is too narrow.",
                    again,
                    name=name,
                )
            )


def estimate(
    results: Results,
    row: Ints,
    group: Ints,
    fraction: Floats,
    groups: int,
    design: Design,
    feedback: Feedback,
) -> pd.DataFrame:
    """A group's area is estimated from its plots, so the groups add up to the whole."""
    stratum = design.stratum[row]
    weight = fraction * design.land[row]
    cells = pd.DataFrame({"group": group, "stratum": stratum, "known": results.has_result[row]})
    known = cells.groupby(["group", "stratum"])["known"].transform("sum").to_numpy()
    if (
        design.cluster is None
        and design.stratum.any()
        and (single := np.count_nonzero(cells["known"] & (known == 1)))
    ):
        feedback.warning(
            trn(
                "{count:,} stratum has one plot in a unit, and borrows the unit's variance.",
                "{count:,} strata have one plot in a unit, and borrow the unit's variance.",
                single,
            )
        )
    design.warn_of_gaps(np.flatnonzero(results.has_result), feedback)

    unknown = 0 if design.in_hectares else np.nan
    table = pd.DataFrame(
        {
            "area_ha": sum_by(group, weight, groups) + unknown,
            "result_ha": sum_by(group, np.where(cells["known"], weight, 0), groups) + unknown,
        }
    )
    for stock in quantities.stocks(results.quantities):
        values = results.numbers(stock.per_ha)[row]
        found = design.estimate(values, row, np.abs(weight), group, groups, results.has_result)
        table[stock.per_ha], table[stock.name] = found.mean, found.mean * table["result_ha"]
        if stock is quantities.ABOVEGROUND:
            table["agb_se_ha"] = found.error
        if not stock.errors:
            continue
        table[stock.sampling_error_field.name] = found.error
        # The plots' own errors are already in their scatter.
        shared = error_sums.of_sums(results, row, group, found.part, groups, False, stock)
        for suffix, margin, hectares in (
            ("_ha", found.margin, 1),
            ("", found.margin_of_total, table["result_ha"]),
        ):
            half = np.hypot(margin, uncertainty.Z_95 * shared * hectares)
            low, high = stock.limits(suffix)
            table[low] = np.maximum(table[stock.name + suffix] - half, 0)
            table[high] = table[stock.name + suffix] + half
    return table
