"""The summary table: the total, and the same split by species, age class, method and flag."""

from __future__ import annotations

import numpy as np
import pandas as pd

from . import fields, flags, uncertainty
from .arrays import Floats, Texts, group_total, ratio
from .feedback import Feedback

AGE_CLASS_YEARS = 20
NO_RESULT, NO_TREES, NO_AGE = "(no result)", "(no trees)", "(age not known)"
_OLDEST_CLASS = 8

_MEANS = ("agb_t_ha", "c_t_ha")
_SUMS = ("area_ha", "volume_m3", *(field.name for field in fields.TOTALS))


def summary_table(
    stands: pd.DataFrame, cohorts: pd.DataFrame, errors: pd.DataFrame
) -> pd.DataFrame:
    """Within 'species', 'age_class' and 'method', the rows add up to the total. Flags overlap.

    `errors` are by row of `cohorts`.
    """
    parts, cohort = _parts(cohorts), errors["row"].to_numpy()
    errors = errors.assign(
        stand=np.where(errors["key"] == uncertainty.OWN, parts["stand"].to_numpy()[cohort], -1),
        value=errors["value"].to_numpy() * cohorts["sc_area_ha"].to_numpy()[cohort],
    )
    special = np.select(
        [cohorts["agb_t_ha"].isna().to_numpy(), cohorts["flags"].to_numpy() & flags.NO_TREES > 0],
        [NO_RESULT, NO_TREES],
        "",
    ).astype(object)

    def split(group_by: str, names: Texts) -> list[dict[str, object]]:
        group, distinct = pd.factorize(names)
        deviation = uncertainty.combined(errors.assign(row=group[cohort]), len(distinct))
        groups = [(name, parts[group == n], deviation[n]) for n, name in enumerate(distinct)]
        return [_row(group_by, *each) for each in sorted(groups, key=_order)]

    rows = split("total", np.full(len(parts), "all", object)) or [_row("total", "all", parts)]
    for group_by, names in {
        "species": cohorts["sc_species"].to_numpy(),
        "age_class": age_classes(cohorts["age"].to_numpy()),
        "method": cohorts["sc_method"].to_numpy(),
    }.items():
        rows += split(group_by, np.where(special == "", names, special))
    stand_bits = stands["flags"].reindex(cohorts["stand"]).to_numpy()
    for flag in flags.FLAGS:
        if (touched := stand_bits & flag.bit > 0).any():
            rows.append(_row("flag", flag.name, parts[touched]))
    return pd.DataFrame(rows, columns=[field.name for field in fields.SUMMARY])


def area_fractions(cohorts: pd.DataFrame) -> Floats:
    """A stand's area goes to its cohorts by their biomass."""
    stand, agb = pd.factorize(cohorts["stand"])[0], cohorts["agb_t_ha"].to_numpy()
    stand_agb, lacking = group_total(stand, agb), np.isnan(agb)
    # With no biomass to go by, it goes to the cohorts without a result, or else to all.
    claims = lacking | (group_total(stand, lacking) == 0)
    return np.nan_to_num(
        np.where(stand_agb > 0, ratio(agb, stand_agb), claims / group_total(stand, claims))
    )


def _parts(cohorts: pd.DataFrame) -> pd.DataFrame:
    """Each cohort's contribution."""
    area, fraction = cohorts["sc_area_ha"].to_numpy(), area_fractions(cohorts)
    # Plots have no area, and count equally in a mean.
    weight = area if (area > 0).any() else np.ones(len(area))
    return pd.DataFrame(
        {
            "stand": cohorts["stand"].to_numpy(),
            "area_ha": area * fraction,
            "volume_m3": cohorts["volume_m3_ha"].to_numpy() * area,
            **{field.name: cohorts[field.name].to_numpy() for field in fields.TOTALS},
            **{name: cohorts[name].to_numpy() * weight for name in _MEANS},
            "weight": np.where(cohorts["agb_t_ha"].isna(), 0, weight * fraction),
        }
    )


def _row(
    group_by: str, name: str, parts: pd.DataFrame, deviation: float = np.nan
) -> dict[str, object]:
    weight = parts["weight"].sum()
    sums = {column: parts[column].sum(min_count=1) for column in _SUMS}
    low, high = uncertainty.interval(np.array([sums["c_t"]], dtype=float), np.array([deviation]))
    return {
        "group_by": group_by,
        "name": name,
        "stands": parts["stand"].nunique(),
        **sums,
        "c_lo_t": low[0],
        "c_hi_t": high[0],
        **{column: parts[column].sum() / weight if weight else np.nan for column in _MEANS},
    }


def age_classes(age: Floats) -> Texts:
    step, oldest = AGE_CLASS_YEARS, _OLDEST_CLASS
    names = [f"{i * step + 1}–{(i + 1) * step}" for i in range(oldest)] + [f"{oldest * step + 1}+"]
    index = np.nan_to_num(np.clip(np.ceil(age / step) - 1, 0, oldest), nan=-1).astype(int)
    return np.array([*names, NO_AGE], dtype=object)[index]


def _order(group: tuple[str, pd.DataFrame, float]) -> tuple[bool, float, str]:
    """Age classes by age, the others by biomass, and the bracketed rows last."""
    name, parts, _ = group
    digits = name.replace("+", "–").partition("–")[0]
    return name.startswith("("), int(digits) if digits.isdigit() else -parts["agb_t_ha"].sum(), name


def report_totals(summary: pd.DataFrame, feedback: Feedback, noun: str = "stand") -> None:
    def extent(row: pd.Series) -> str:
        area = "" if np.isnan(row["area_ha"]) else f", {row['area_ha']:,.1f} ha"
        return f"{row['stands']:,} {noun}{'' if row['stands'] == 1 else 's'}{area}"

    meanings = {flag.name: flag for flag in flags.FLAGS}
    for _, row in summary[summary["group_by"] == "flag"].iterrows():
        meanings[row["name"]].report(extent(row), feedback)

    total = summary.iloc[0]
    if np.isnan(total["c_t_ha"]):
        feedback.warning(
            f"No {noun} has a result." if total["stands"] else f"There are no {noun}s."
        )
    elif np.isnan(total["c_t"]):
        feedback.info(f"Mean of {extent(total)}: {total['c_t_ha']:,.1f} t C/ha in living trees.")
    else:
        feedback.info(
            f"Total of {extent(total)}: {total['agb_t']:,.0f} t aboveground, "
            f"{total['bgb_t']:,.0f} t belowground, {total['c_t']:,.0f} t C "
            f"({total['c_t_ha']:,.1f} t C/ha) in living trees. 95 % interval: "
            f"{total['c_lo_t']:,.0f} to {total['c_hi_t']:,.0f} t C."
        )
