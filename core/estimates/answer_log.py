"""The end of a run's log: the flags, the answer, and what to check."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..feedback import Feedback
from ..growth.sums import report_balance
from ..language import tr, trn
from ..terms import flags
from ..terms.quantities import CARBON, UPTAKE
from ..terms.result_fields import FOREST
from .summary_table import ALL_NULL


def report_totals(
    summary: pd.DataFrame,
    feedback: Feedback,
    noun: str = "stand",
    without: int = 0,
    headline: bool = True,
    known_flags: int = 0,
) -> None:
    """`without` is how many stands or plots have no result."""
    meanings, total = {flag.name: flag for flag in flags.FLAGS}, summary.iloc[0]
    land = summary[summary["group_by"] == "land"]
    noun = "polygon" if len(land) else noun
    known = {}
    for _, row in summary[summary["group_by"] == "flag"].iterrows():
        if (flag := meanings[row["name"]]).bit & known_flags:
            known[flag] = int(row["stands"])
        else:
            flag.report(_extent(noun, row["stands"], row["area_ha"]), feedback)
    flags.report_briefly(known, feedback)
    if np.isnan(total[CARBON.per_ha]):
        feedback.warning(_no_result(noun, total["stands"]))
        return
    if not headline:
        feedback.warning(
            tr("Most of the trees have no result, so no total is given. The warnings say why.")
        )
        return

    hectares = total["c_t"] / total[CARBON.per_ha] if total[CARBON.per_ha] else total["area_ha"]
    extent = _extent(noun, total["stands"] - without, hectares)
    if np.isnan(total["c_t"]):
        feedback.info(
            tr(
                "Mean of {extent}: {mean:,.1f} t C/ha in living trees.",
                extent=extent,
                mean=total[CARBON.per_ha],
            )
        )
    else:
        feedback.info(
            tr(
                "Total of {extent}: {above:,.0f} t aboveground, {below:,.0f} t belowground, "
                "{carbon:,.0f} t C ({mean:,.1f} t C/ha) in living trees. 95 % interval: {low:,.0f} "
                "to {high:,.0f} t C.",
                extent=extent, above=total["agb_t"], below=total["bgb_t"], carbon=total["c_t"],
                mean=total[CARBON.per_ha], low=total["c_lo_t"], high=total["c_hi_t"],
            )
        )  # fmt: skip
    for _, row in land[(land["name"] == FOREST) & (land[CARBON.per_ha] > 0)].iterrows():
        feedback.info(
            tr(
                "Forest land alone: {carbon:,.0f} t C on {area:,.1f} ha ({mean:,.1f} t C/ha).",
                carbon=row["c_t"], area=row["c_t"] / row[CARBON.per_ha], mean=row[CARBON.per_ha],
            )
        )  # fmt: skip
    if UPTAKE.per_ha in total:
        report_balance(total, feedback)
    if feedback.warnings:
        feedback.info(
            trn(
                "Before you sign, check the {count:,} warning above. The report has it too.",
                "Before you sign, check the {count:,} warnings above. The report has them too.",
                len(feedback.warnings),
            )
        )


def _extent(noun: str, count: int, hectares: float) -> str:
    counted = {
        "stand": trn("{count:,} stand", "{count:,} stands", count),
        "plot": trn("{count:,} plot", "{count:,} plots", count),
        "polygon": trn("{count:,} polygon", "{count:,} polygons", count),
    }[noun]
    return (
        counted
        if np.isnan(hectares)
        else tr("{counted}, {area:,.1f} ha", counted=counted, area=hectares)
    )


def _no_result(noun: str, count: int) -> str:
    if not count:
        return tr("There are no plots.") if noun == "plot" else tr("There are no stands.")
    if noun == "plot":
        return tr("No plot has a result. {null}", null=tr(ALL_NULL))
    return tr("No stand has a result. {null}", null=tr(ALL_NULL))
