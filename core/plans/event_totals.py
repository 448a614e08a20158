"""Finds the rows of a table of events that are the sum of other rows."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints, Texts
from ..files import parsing
from . import event_words

_ROUNDING = 0.01
_WORDS = "grand total|(sub)?total|sum|celkem|celkový|(mezi)?součet|razem|ogółem|suma( końcowa)?"
_TOTAL = re.compile(rf"\b({_WORDS})\b:?", re.IGNORECASE)


def without_total_words(rows: pd.DataFrame) -> tuple[pd.DataFrame, Bools]:
    """And the rows that had one: by itself in a cell, or beside a kind or a year."""

    def plain(text: str) -> str:
        rest = _TOTAL.sub("", text).strip()
        return rest if not rest or rest.isdecimal() or event_words.kind_of(rest) else text

    rows, is_called_total = rows.copy(), np.zeros(len(rows), dtype=bool)
    for name in rows:
        texts = pd.Series(parsing.texts(rows[name]), rows.index)
        if changes := {x: plain(x) for x in set(texts) if _TOTAL.search(x) and plain(x) != x}:
            has_word = texts.isin(changes)
            rows[name] = rows[name].astype(object).mask(has_word, texts.map(changes))
            is_called_total |= has_word.to_numpy()
    return rows, is_called_total


class Totals:
    """A total says less than its parts, or is called one. It shares with them all that it says.

    So a year's fellings are no total of its thinnings and salvage, even if the figures fit.
    """

    def __init__(self, m3: Floats, years: Floats, places: Texts, kinds: Texts, taxa: Texts) -> None:
        """`places` name each row's stand or polygon. They and the `kinds` may be empty."""
        self._m3 = m3
        year, (species, self._taxa) = pd.factorize(years)[0], pd.factorize(taxa)
        place, kind = parsing.keys(pd.Series(places), pd.Series(kinds))
        self._codes = np.column_stack([year, place, kind, species])
        """-1 where a row says nothing."""
        self._is_group = np.array([taxon is not None and not taxon.genus for taxon in taxa], bool)

    def rows(self, is_called_total: Bools) -> Bools:
        says = self._codes >= 0
        says_less = (~says & says.any(axis=0)).any(axis=1) | self._is_group
        candidates = np.flatnonzero((says_less | is_called_total) & (self._m3 > 0))
        detail = says.sum(axis=1) - self._is_group / 2
        is_total = np.zeros(len(self._m3), dtype=bool)
        for row in candidates[np.argsort(-detail[candidates], kind="stable")]:  # subtotals first
            of_year, of_all_years = (parts & ~is_total for parts in self._covered_by(row))
            if is_called_total[row]:
                is_total[row] = of_year.any()
            else:
                is_total[row] = self._adds_up(row, of_year) or self._adds_up(row, of_all_years)
        return is_total

    def _covered_by(self, row: int) -> tuple[Bools, Bools]:
        """The rows of its year, and those with a place in any year: under a register of several
        years, the total may carry the last."""
        year, place, kind, species = self._codes.T
        fits = _fits(place, row) & _fits(kind, row) & (self._m3 > 0)
        if species[row] >= 0:
            is_among = map(self._taxa[species[row]].takes_in, self._taxa)
            fits &= np.array([*is_among, False])[species]
        fits[row] = False
        return fits & _fits(year, row), fits & (place >= 0) & (place[row] < 0)

    def _adds_up(self, row: int, covered: Bools) -> bool:
        parts = np.flatnonzero(covered)
        parts = parts[(self._codes[parts] != self._codes[row]).any(axis=1)]
        # A single row with the same figure is a part of this one only if it alone has a place.
        place = self._codes[:, 1]
        is_enough = len(parts) > 1 or (place[parts] != place[row]).any()
        return bool(is_enough and abs(self._m3[parts].sum() / self._m3[row] - 1) <= _ROUNDING)


def _fits(codes: Ints, row: int) -> Bools:
    return np.asarray((codes == codes[row]) | (codes[row] < 0))
