"""Fit full-stocking density, diameter from height and early height growth to the yield tables.

    python3 scripts/fit_yield_tables.py YIELD_TABLES.csv > core/data/equations/yieldtables.ini

The table has the columns table, age, h_q_m, d_q_cm and n_ha, one row per age and site class.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd

YOUNG_YEARS = 40
"""Early height growth is fitted to the rows up to this age."""

MIN_GROWTH_EXPONENT = 1.0
"""Some tables start after height growth has peaked, and would make a seedling metres tall."""


@dataclass(frozen=True)
class Group:
    species: str
    tables: tuple[str, ...]
    planting_stems_ha: int
    """An assumption, near the upper end of Central European planting practice."""


GROUPS = {
    "spruce": Group("Picea", ("spruce",), 5000),
    "fir": Group("Abies", ("silver_fir",), 6000),
    "douglas_fir": Group("Pseudotsuga", ("douglas",), 4000),
    "pine": Group("Pinus", ("pine",), 10000),
    "larch": Group("Larix", ("larch", "japanlarch"), 3000),
    "beech": Group("Fagus", ("beech",), 9000),
    "oak": Group("Quercus", ("oak",), 10000),
    "red_oak": Group("Quercus rubra", ("redoak",), 6000),
    "ash": Group("Fraxinus", ("ash",), 6000),
    "birch": Group("Betula", ("birch",), 6000),
    "alder": Group("Alnus", ("blackalder",), 5000),
}
"""The poplar table is left out: it describes plantations at a fixed spacing, not full stocking."""

HEADER = """\
# Written by scripts/fit_yield_tables.py: change that, not this.

[file]
format_version = 1

[publication]
citation = Fitted by Stand Carbon to 18 yield tables (Wiedemann, Schober, Jüttner, Assmann & Franz
    and others), as compiled in the R package ForestElementsR
verified = least squares; a test repeats the fit
"""


def _fit(y: pd.Series, *predictors: pd.Series) -> tuple[list[float], str]:
    """The coefficients of y = a · x1^b · x2^c, and the entry's lines about the fit."""
    design = np.column_stack([np.ones(len(y)), *(np.log(x) for x in predictors)])
    b = np.linalg.lstsq(design, np.log(y), rcond=None)[0]
    return [float(np.exp(b[0])), *map(float, b[1:])], _facts(np.log(y) - design @ b)


def _facts(log_errors: np.ndarray) -> str:
    rmse = np.sqrt(np.mean(log_errors**2))
    return f"sample_size = {len(log_errors)} table rows\nstatistics = RMSE of ln {rmse:.3f}"


def _span(symbol: str, values: pd.Series) -> str:
    return f"{symbol} {values.min():.3g}-{values.max():.3g}"


def _density(rows: pd.DataFrame, group: Group) -> str:
    rows = rows.dropna(subset=["n_ha", "d_q_cm", "h_q_m"])
    (a, b, c), facts = _fit(rows.n_ha, rows.d_q_cm, rows.h_q_m)
    cap = group.planting_stems_ha
    return (
        f"formula = min({cap}, {a:.0f} * D^{b:.4f} * H^{c:.4f})\n"
        f"range = {_span('D', rows.d_q_cm)}, {_span('H', rows.h_q_m)}\n{facts}\n"
        f"assumed = The cap: a planting density of {cap} stems/ha."
    )


def _diameter(rows: pd.DataFrame) -> str:
    """A curve through 0 cm at breast height, by least relative squares."""
    rows = rows.dropna(subset=["d_q_cm", "h_q_m"]).query("h_q_m >= 4")
    x, dbh = rows.h_q_m.to_numpy() - 1.3, rows.d_q_cm.to_numpy()
    design = np.column_stack([x, x**3]) / dbh[:, None]
    b = np.linalg.lstsq(design, np.ones(len(x)), rcond=None)[0]
    if b[1] < 0:  # the curve would turn down for tall trees
        b = np.array([np.linalg.lstsq(design[:, :1], np.ones(len(x)), rcond=None)[0][0], 0])
    cubic = f" + {b[1]:.7f} * (H - 1.3)^3" if b[1] else ""
    return f"formula = {b[0]:.5g} * (H - 1.3){cubic}\nrange = {_span('H', rows.h_q_m)}\n" + _facts(
        np.log(design @ b)
    )


def _young_height(rows: pd.DataFrame) -> str:
    rows = rows[rows.age <= YOUNG_YEARS].dropna(subset=["h_q_m"])
    (a, b), facts = _fit(rows.h_q_m, rows.age)
    assumed = "An average site, and the same curve back to age 0."
    if b < MIN_GROWTH_EXPONENT:
        b = MIN_GROWTH_EXPONENT
        (a,), facts = _fit(rows.h_q_m / rows.age**b)
        assumed = "An average site, and steady growth from age 0."
    return (
        f"formula = {a:.5g} * A^{b:.4f}\nrange = {_span('A', rows.age)}\n{facts}\n"
        f"assumed = {assumed}"
    )


def equation_file(tables: pd.DataFrame) -> str:
    text = HEADER
    for name, group in GROUPS.items():
        rows = tables[tables.table.str.startswith(group.tables)]
        entries = {
            "density.d_h": _density(rows, group),
            "diameter.h": _diameter(rows),
            "young_height.age": _young_height(rows),
        }
        for suffix, entry in entries.items():
            text += (
                f"\n[equation yieldtables.{name}.{suffix}]\nspecies = {group.species}\n{entry}\n"
            )
    return text


if __name__ == "__main__":
    sys.stdout.buffer.write(equation_file(pd.read_csv(sys.argv[1])).encode())
