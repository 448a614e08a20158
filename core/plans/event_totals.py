"""Finds the rows of a table of events that are the sum of other rows."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Texts

_ROUNDING = 1e-3


def total_rows(m3: Floats, has_place: Bools, years: Floats, labels: Sequence[Texts]) -> Bools:
    """A total has no place, and adds up the rows that share what it says: its year and `labels`.

    So a year's fellings are no total of its thinnings and salvage, even if the figures fit.
    """
    codes = np.column_stack([pd.factorize(x)[0] for x in (years, *map(_none_if_empty, labels))])
    says = codes >= 0
    detail = says.sum(axis=1)
    is_total = np.zeros(len(m3), dtype=bool)

    def adds_up(row: int, among: Bools) -> bool:
        parts = among & ~is_total & (m3 > 0)
        parts[row] = False
        # A single row with the same figure is a part of this one only if it has a place.
        is_enough = parts.sum() > 1 or has_place[parts].any()
        return bool(is_enough and abs(m3[parts].sum() - m3[row]) <= _ROUNDING * m3[row])

    candidates = np.flatnonzero(~has_place & (m3 > 0))
    for row in candidates[np.argsort(-detail[candidates], kind="stable")]:  # subtotals first
        fits = (codes == codes[row]) | ~says[row]
        # The total under a register of several years may carry the last of them.
        of_all_years = fits[:, 1:].all(axis=1) & has_place
        is_total[row] = adds_up(row, fits.all(axis=1)) or adds_up(row, of_all_years)
    return is_total


def _none_if_empty(texts: Texts) -> Texts:
    return np.array([text or None for text in texts], dtype=object)
