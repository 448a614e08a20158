"""Adds up balances, whether they have just been worked out or are read from a result."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..arrays import Columns, Floats, Ints, ratio, sum_by
from ..feedback import Feedback
from ..language import localised, mark, tr
from ..mass.carbon import CO2_PER_CARBON
from ..terms.ledger import OWN
from ..terms.quantities import CARBON, END, UPTAKE, Quantity
from ..terms.result_fields import of_balance_totals
from . import errors

NOT_COUNTED = mark(
    "The projection leaves out drought, storm, bark beetle, soil and wood products, and is no "
    "carbon credit."
)


def added_up(
    rows: Columns,
    flows: Sequence[Quantity],
    group: Ints,
    groups: int,
    hectares: Floats,
    area_ha: Floats,
) -> pd.DataFrame:
    """Sums that can be added to others. `rows` hold figures and errors per hectare, and `stand`.

    A cohort's figures are for the `hectares` of its stand, of which it takes up `area_ha`.
    """
    known = ~np.isnan(rows[UPTAKE.per_ha] * hectares)
    weight = np.where(known, hectares, 0)
    sums = {flow.name: sum_by(group, rows[flow.per_ha] * weight, groups) for flow in flows}
    sums |= {name: sum_by(group, rows[name] * weight, groups) for name in errors.SOURCES}
    cell = pd.factorize(group * (rows["stand"].max(initial=0) + 1) + rows["stand"])[0]
    for name in errors.OF_EACH_STAND:
        own = np.nan_to_num(rows[name] * weight)
        sums[name] = sum_by(group, own * sum_by(cell, own)[cell], groups)  # its square
    sums["start_c_t"] = sum_by(group, rows[CARBON.per_ha] * weight, groups)
    sums["grown_ha"] = sum_by(group, np.where(known, area_ha, 0), groups)
    sums["rows"] = sum_by(group, known, groups)
    for name in (*(flow.per_ha for flow in flows), OWN):
        sums[f"lacks {name}"] = sum_by(group, known & np.isnan(rows[name]), groups)
    return pd.DataFrame(sums)


def totals(
    sums: pd.DataFrame, flows: Sequence[Quantity], sampling: tuple[Floats, ...] | None = None
) -> pd.DataFrame:
    """The fields `of_balance_totals`. NaN for a group with no balance, or a flow with gaps."""
    known = sums["rows"] > 0
    table = sums.apply(lambda column: column.where(known))
    for flow in flows:
        table[flow.name] = table[flow.name].where(sums[f"lacks {flow.per_ha}"] == 0)
    for name in errors.OF_EACH_STAND:
        table[name] = np.sqrt(table[name].where(sums[f"lacks {OWN}"] == 0))
    figures = {name: column.to_numpy(float) for name, column in table.items()}
    limits = errors.limits(
        figures["up_c_t"], figures["net_c_t"], figures[END.name], figures, sampling
    )
    figures |= limits
    names = [*(flow.name for flow in flows), *limits]
    means = {f"{name}_ha": ratio(figures[name], figures["grown_ha"]) for name in names}
    figures |= means | as_co2(figures["up_c_t"], figures["net_c_t"])
    return pd.DataFrame(
        {field.name: figures[field.name] for field in of_balance_totals(flows)}, sums.index
    )


def as_co2(uptake_t: Floats, net_t: Floats) -> dict[str, Floats]:
    return {"up_co2_t": uptake_t * CO2_PER_CARBON, "net_co2_t": net_t * CO2_PER_CARBON}


def without_tonnes(table: pd.DataFrame) -> pd.DataFrame:
    """For plots whose land is not known."""
    means = [name for name in table if name.endswith("_ha") and name != "grown_ha"]
    return table[means].reindex(columns=table.columns)


def report_balance(total: pd.Series, feedback: Feedback) -> None:
    if np.isnan(total[UPTAKE.per_ha]):
        feedback.warning(tr("No stand has a balance: it needs a result, and an age (AGE)."))
        return
    if total["start_c_t"] < (1 - 1e-9) * total["c_t"]:
        text = tr(
            "Some stands have no balance. That of the others starts from {carbon:,.0f} t C.",
            carbon=total["start_c_t"],
        )
        feedback.warning(text)
    suffix, unit, style = (
        ("_ha", "t C/ha", ",.2f") if np.isnan(total["up_c_t"]) else ("", "t C", ",.0f")
    )

    def figure(name: str) -> str:
        return localised(format(total[name + suffix], style)).replace("nan", "–")

    feedback.info(
        tr(
            "Gross uptake: {uptake} {unit} a year (95 %: {low} to {high}), from {volume:.1f} m³/ha "
            "a year. Harvest takes {cut} {unit} in all, and mortality {dead}.",
            uptake=figure("up_c_t"), unit=unit, low=figure("up_lo_t"), high=figure("up_hi_t"),
            volume=total["inc_m3_ha"], cut=figure("cut_c_t"), dead=figure("mor_c_t"),
        )
    )  # fmt: skip
    feedback.info(
        tr(
            "Net change: {net} {unit} a year (95 %: {low} to {high}), to a stock of {end} {unit} "
            "(95 %: {end_low} to {end_high}). {limits}",
            net=figure("net_c_t"), unit=unit, low=figure("nt_lo_t"), high=figure("nt_hi_t"),
            end=figure("end_c_t"), end_low=figure("en_lo_t"), end_high=figure("en_hi_t"),
            limits=tr(NOT_COUNTED),
        )
    )  # fmt: skip
