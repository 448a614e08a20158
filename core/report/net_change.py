"""Is the forest a sink or a source? The yearly net change, projected or since the plan."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..language import localised, tr
from ..mass.carbon import CO2_PER_CARBON
from ..mass.uncertainty import Z_95
from ..terms import flags, result_fields
from ..terms.ledger import GROWTH, LOSSES
from ..terms.quantities import CARBON, NET_CHANGE
from .headlines import figure_of
from .markup import Html, card, number
from .rounding import digits_for
from .subject import Subject


@dataclass(frozen=True)
class NetChange:
    label: str
    figures: tuple[float, float, float]
    """A year, in the subject's unit: the value and its limits, or NaN."""

    @property
    def digits(self) -> int:
        """With no interval, it is rounded as if it were unsure by its own size."""
        value, low, high = self.figures
        return digits_for(-abs(value), abs(value)) if np.isnan(low) else digits_for(low, high)

    @property
    def as_co2(self) -> tuple[float, ...]:
        return tuple(figure * CO2_PER_CARBON for figure in self.figures)


def net_change(subject: Subject) -> NetChange | None:
    if subject.is_projected:
        return NetChange(
            tr(NET_CHANGE.heading), figure_of(subject.total, NET_CHANGE, subject.suffix)
        )
    if not (years := subject.years_since_plan):
        return None
    stock, change = subject.sum(CARBON.per_ha), subject.sum_of(subject.change_since_plan)
    # The errors of the weighing fall on both stocks, and so on their difference alone.
    of_time = np.hypot(_shared_error(subject, GROWTH), _shared_error(subject, LOSSES))
    _, low, high = figure_of(subject.total, CARBON, subject.suffix)
    of_weighing = change * (high - low) / 2 / (stock or 1)
    # A correction takes the errors of time out of the stock, and so they are no longer known.
    is_known = of_time and not subject.was_corrected_after_update
    margin = np.hypot(Z_95 * of_time, of_weighing) if is_known else np.nan
    figures = change / years, (change - margin) / years, (change + margin) / years
    return NetChange(tr("Net change a year since the plan"), figures)


def _shared_error(subject: Subject, source: str) -> float:
    entries = subject.results.errors(result_fields.ERRORS)
    own = entries[entries["key"] == source]
    return float(np.nansum(own["value"] * subject.weight[own["row"].to_numpy()]))


def cards(subject: Subject, net: NetChange) -> Iterator[Html]:
    digits = net.digits
    yield card(net.label, subject.unit, *(number(x, digits) for x in net.figures))
    yield card(tr("The same as CO₂"), subject.co2_unit, *(number(x, digits) for x in net.as_co2))


def verdict(subject: Subject, net: NetChange) -> list[str]:
    """In sentences."""
    _, low, high = net.figures
    if low > 0:
        return [tr("The living trees gain carbon: they are a sink.")]
    if high < 0:
        return [tr("The living trees lose carbon: they are a source.")]
    if np.isnan(low) and subject.was_corrected_after_update:
        return [
            tr(
                "Plots of one date do not measure a change, so this one is the update's. A report "
                "without the correction gives its interval, and says whether we can tell a sink "
                "from a source."
            )
        ]
    if np.isnan(low):
        return []
    cannot = tr(
        "We cannot tell whether the living trees are a sink or a source: the interval spans 0."
    )
    return [cannot, _main_assumption(subject)]


def _main_assumption(subject: Subject) -> str:
    def setting(key: str) -> str:
        return "; ".join(map(localised, sorted(subject.setting(key))))

    was_assumed = subject.results.flags & flags.THINNING > 0
    if subject.part_of_total(was_assumed) > 0.1:
        return tr(
            "The answer hangs on the volume of thinnings, which the plan does not give: each is "
            "assumed to take {percent}\xa0% of its stand.",
            percent=setting("thinning"),
        )
    if subject.setting("mortality") - {"0", "0.0"}:
        return tr(
            "The answer hangs on the growth model, and on natural mortality, which is assumed to "
            "be {percent}\xa0% a year.",
            percent=setting("mortality"),
        )
    return tr("The answer hangs on the increment, which was not measured.")
