"""The stock difference between two results for one forest. A gain is positive."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, Texts, sum_by
from ..errors import StandCarbonError
from ..estimates.stand_sums import flag_names
from ..feedback import Feedback
from ..language import mark, tr, trn
from ..mass import uncertainty
from ..mass.carbon import CO2_PER_CARBON
from ..stored import notes
from ..terms import flags, result_fields
from ..terms.quantities import CARBON, Quantity
from . import error_sums, sampling, unlike
from .matching import Pairs as Pairs
from .matching import find_ids as find_ids
from .matching import match_by_id as match_by_id
from .matching import remeasured as remeasured
from .matching import with_remainders
from .result_layer import Results

BOTH, ONLY_OLD, ONLY_NEW, NO_RESULT = "both", "earlier only", "later only", "no result"
SIGN = mark("Gain is later minus earlier: positive means that the trees took up carbon.")

_STATUSES = (BOTH, ONLY_OLD, ONLY_NEW, NO_RESULT)
_OF_EARLIER = mark("The earlier result: {warning}")
_OF_LATER = mark("The later result: {warning}")


@dataclass
class Change:
    pieces: pd.DataFrame
    """`result_fields.of_change`, and the rows `old` and `new`. Matched pieces first, in order."""
    summary: pd.DataFrame
    quantities: list[Quantity]
    """Those that both results have."""


@dataclass(frozen=True)
class _Side:
    """One of the two results, with a value for each piece of land."""

    results: Results
    row: Ints
    """-1 for a piece that is not in this result."""
    fraction: Floats

    def of(self, values: np.ndarray, blank: object = np.nan) -> np.ndarray:
        return np.append(values, np.array([blank], dtype=values.dtype))[self.row]

    @property
    def hectares(self) -> Floats:
        return self.of(self.results.hectares) * self.fraction

    def per_ha(self, quantity: Quantity) -> Floats:
        return self.of(self.results.numbers(quantity.per_ha))


class _Difference:
    def __init__(
        self, old: _Side, new: _Side, design: sampling.Design | None, years: float | None
    ) -> None:
        self._old, self._new, self._design, self._years = old, new, design, years
        # Plots weigh the same at both dates. A stand weighs by its hectares at each.
        self._old_weight = np.ones(len(old.row)) if design else old.hectares
        self._new_weight = np.ones(len(new.row)) if design else new.hectares
        self.area_ha = np.where(new.row < 0, old.hectares, new.hectares)
        self.status = np.where(np.isnan(self._gain(CARBON)), NO_RESULT, BOTH).astype(object)
        self.status[old.row < 0] = ONLY_NEW
        self.status[new.row < 0] = ONLY_OLD
        self.both = np.flatnonzero(self.status == BOTH)

    def _gain(self, quantity: Quantity) -> Floats:
        later = self._new.per_ha(quantity) * self._new_weight
        return later - self._old.per_ha(quantity) * self._old_weight

    def _margin(
        self, quantity: Quantity, group: Ints, groups: int, scale: Floats, with_own: bool = True
    ) -> Floats:
        """Each survey's plan has its own errors. The equations' are the same, and cancel."""
        terms = [
            error_sums.terms(
                side.results,
                side.row[self.both],
                group,
                weight[self.both] * scale,
                with_own,
                survey,
                quantity,
            )
            for side, weight, survey in (
                (self._old, -self._old_weight, "earlier"),
                (self._new, self._new_weight, "later"),
            )
        ]
        return uncertainty.Z_95 * error_sums.combined(pd.concat(terms), groups)

    def of_pieces(self, quantity: Quantity) -> dict[str, Floats]:
        """By field."""
        margin = self._margin(quantity, self.both, len(self.status), np.ones(len(self.both)))
        weight = np.where(self._new_weight > 0, self._new_weight, np.nan)
        gain = self._gain(quantity) / weight
        return {
            f"{quantity.prefix}_old_t": self._old.per_ha(quantity) * self._old.hectares,
            f"{quantity.prefix}_new_t": self._new.per_ha(quantity) * self._new.hectares,
            **_gains(quantity, gain, margin / weight, self.area_ha, self._years),
        }

    def of_all(self, quantity: Quantity) -> dict[str, float]:
        """By field, for the land that is in both results."""
        both, design = self.both, self._design
        gain, together = self._gain(quantity)[both], np.zeros(len(both), dtype=np.int64)
        fields: dict[str, Any] = {}
        if design is None:
            fields["area_ha"] = self._new_weight[both].sum()
            scale = np.full(len(both), 1 / fields["area_ha"])
            margin = self._margin(quantity, together, 1, scale)
        else:
            plots = self._old.row[both]
            land, counted = design.land[plots], sum_by(plots, np.ones(len(plots)), len(design.land))
            scale = land / land.sum()
            paired = design.estimate(gain, plots, land, together, 1, counted)
            shared = self._margin(quantity, together, 1, scale, with_own=False)
            margin = np.hypot(shared, paired.margin)
            hectares = land if design.in_hectares else np.full(len(land), np.nan)
            fields["area_ha"] = hectares.sum()
            for name, side in (("old", self._old), ("new", self._new)):
                fields[f"{quantity.prefix}_{name}_t"] = (
                    hectares * side.per_ha(quantity)[both]
                ).sum()
        mean = (gain * scale).sum()
        return {**fields, **_gains(quantity, mean, margin[0], fields["area_ha"], self._years)}


def calculate_change(
    old: Results,
    new: Results,
    matched: Pairs,
    years: float | None,
    feedback: Feedback,
    ids: tuple[Texts, Texts],
    design: sampling.Design | None = None,
) -> Change:
    """`matched` holds the land in both. What it leaves of any row is reported apart.

    `design` is that of the `remeasured` plots. Without one, rows with no area are a simple sample.
    """
    _check(old, new, matched, years, feedback)
    pairs = with_remainders(matched, len(old), len(new))
    if design is None and not old.has_areas:
        design = sampling.sampling_design(remeasured(old, new, matched), "sample", Feedback())
    earlier = _Side(old, pairs.old, pairs.old_fraction)
    later = _Side(new, pairs.new, pairs.new_fraction)
    difference = _Difference(earlier, later, design, years)
    both = difference.both
    shared = [quantity for quantity in old.quantities if quantity in new.quantities]

    bits = earlier.of(old.flags, 0) | later.of(new.flags, 0)
    bits[both] |= unlike.piece_flags(old, new, pairs.old[both], pairs.new[both])
    pieces = pd.DataFrame(
        {
            "old": pairs.old,
            "new": pairs.new,
            "old_id": earlier.of(ids[0], None),
            "new_id": later.of(ids[1], None),
            "sc_status": difference.status,
            "area_ha": difference.area_ha,
            "sc_flags": flag_names(bits),
        }
    )
    for quantity in result_fields.compared(shared):
        pieces = pieces.assign(**difference.of_pieces(quantity))
    summary = _summary(pieces, difference, shared)

    if design and len(both):
        design.warn_of_gaps(pairs.old[both], feedback)
    old_ha, new_ha = earlier.hectares[both], later.hectares[both]
    if (resized := np.abs(old_ha - new_ha).sum()) > 0.01 * new_ha.sum():
        feedback.warning(
            tr(
                "The two results give the same land areas that differ by {area:,.1f} ha, which "
                "shows as a change of stock. Calculate both with measured areas.",
                area=resized,
            )
        )
    _report_flags(bits[both], new_ha, feedback)
    _report(summary, feedback)
    summary = summary[(summary["sc_count"] > 0) | (summary["sc_status"] == BOTH)].copy()
    for table in (pieces, summary):
        table[result_fields.NOTES.name] = notes.cells(
            _about(old, new), feedback.warnings, range(len(table))
        )
    return Change(pieces, summary, shared)


def _summary(pieces: pd.DataFrame, difference: _Difference, shared: list[Quantity]) -> pd.DataFrame:
    """A row for each status. Only the first has a gain."""
    compared = result_fields.compared(shared)
    summed = ["area_ha", *(f"{x.prefix}_{date}_t" for x in compared for date in ("old", "new"))]
    rows = []
    for status in _STATUSES:
        own = pieces[pieces["sc_status"] == status]
        rows.append({"sc_status": status, "sc_count": len(own), **own[summed].sum(min_count=1)})
    for quantity in compared if len(difference.both) else ():
        rows[0] |= difference.of_all(quantity)
    return pd.DataFrame(rows, columns=[x.name for x in result_fields.of_change_summary(shared)])


def _about(old: Results, new: Results) -> dict[str, str]:
    """The sources and the filters of both, in the order of their dates."""
    about = {}
    for key in (notes.SOURCE, notes.DATE, notes.FILTER, notes.SELECTION):
        texts = [", ".join(results.notes.about.get(key, ())) for results in (old, new)]
        about[key] = " → ".join(text or "–" for text in texts) if any(texts) else ""
    return about


def _report_flags(bits: Ints, area_ha: Floats, feedback: Feedback) -> None:
    misleading, others = flags.PARTIAL | flags.OTHER_EQUATIONS | flags.CLASS_STEPS, {}
    for flag in flags.FLAGS:
        if not (touched := bits & flag.bit > 0).any():
            continue
        if flag.bit & misleading:
            hectares = np.nansum(area_ha[touched])
            extent = _pieces(touched.sum(), tr("{area:,.1f} ha", area=hectares) if hectares else "")
            flag.report(
                extent, feedback, tr("That can show as a gain or loss which did not happen.")
            )
        else:
            others[flag] = int(touched.sum())
    flags.report_briefly(others, feedback)


def _pieces(count: int, area: str) -> str:
    pieces = trn("{count:,} piece", "{count:,} pieces", count)
    return tr("{pieces}, {area}", pieces=pieces, area=area) if area else pieces


def _gains(
    quantity: Quantity, gain_ha: Floats, margin_ha: Floats, area_ha: Floats, years: float | None
) -> dict[str, Floats]:
    """By field: per hectare and in all, with the limits, and for a year."""
    name, fields = f"d{quantity.prefix}", {}
    for ending, value in (
        ("", gain_ha),
        ("_lo", gain_ha - margin_ha),
        ("_hi", gain_ha + margin_ha),
    ):
        fields[f"{name}{ending}_t_ha"], fields[f"{name}{ending}_t"] = value, value * area_ha
    yearly = [f"{name}_t", f"{name}_t_ha"]
    if quantity is CARBON:
        fields["dco2_t"] = fields[f"{name}_t"] * CO2_PER_CARBON
        yearly.append("dco2_t")
    return {**fields, **{f"{x}_yr": fields[x] / (years or np.nan) for x in yearly}}


def _check(
    old: Results, new: Results, matched: Pairs, years: float | None, feedback: Feedback
) -> None:
    if years is not None and not 0 < years <= 200:
        raise StandCarbonError(
            tr("YEARS is {years:g}, but must be the time between the two dates.", years=years)
        )
    if old.is_cohort_table or new.is_cohort_table:
        raise StandCarbonError(
            tr("A change is worked out from two layers of stands, not of cohorts.")
        )
    if not len(old) or not len(new):
        raise StandCarbonError(tr("One of the two results has no rows."))
    if old.has_areas != new.has_areas:
        raise StandCarbonError(
            tr("One result has areas and the other has none: they do not compare.")
        )
    if not len(matched.old):
        raise StandCarbonError(
            tr("The two results have no land in common. Check the ids, or the CRS.")
        )
    for row, fraction in ((matched.old, matched.old_fraction), (matched.new, matched.new_fraction)):
        if overlapping := np.count_nonzero(sum_by(row, fraction) > 1.001):
            feedback.warning(
                trn(
                    "Polygons overlap within one of the layers, so land under {count:,} stand of "
                    "the other is counted twice.",
                    "Polygons overlap within one of the layers, so land under {count:,} stands of "
                    "the other is counted twice.",
                    overlapping,
                )
            )
    for results, whose in ((old, _OF_EARLIER), (new, _OF_LATER)):
        for text in (*results.doubts(), *results.warnings()):
            feedback.warning(tr(whose, warning=text))
    if old.periods or new.periods:
        feedback.warning(
            tr(
                "A result was grown for YEARS, but only the stocks at the start are compared "
                "({start}). The projections are not: each has its own end in {end}.",
                start=CARBON.per_ha,
                end="end_c_t_ha",
            )
        )
    unlike.check_settings(old, new, feedback)


def _report(summary: pd.DataFrame, feedback: Feedback) -> None:
    feedback.info(tr(SIGN))
    both, *others = summary.itertuples()
    for row in (row for row in others if row.sc_count and not row.area_ha < 0.005):
        area = "" if np.isnan(row.area_ha) else tr("{area:,.2f} ha", area=row.area_ha)
        feedback.warning(
            tr(
                "Not in the change ({status}): {extent}.",
                status=row.sc_status,
                extent=_pieces(row.sc_count, area),
            )
        )
    if np.isnan(both.dc_t_ha):
        feedback.warning(tr("No land has a result at both dates."))
    elif np.isnan(both.dc_t):
        feedback.info(
            trn(
                "Mean gain of {count:,} plot: {gain:+,.1f} t C/ha.",
                "Mean gain of {count:,} plots: {gain:+,.1f} t C/ha.",
                both.sc_count,
                gain=both.dc_t_ha,
            )
        )
    else:
        feedback.info(
            tr(
                "Gain on {area:,.1f} ha: {carbon:+,.0f} t C, or {co2:+,.0f} t CO₂.",
                area=both.area_ha,
                carbon=both.dc_t,
                co2=both.dco2_t,
            )
        )
