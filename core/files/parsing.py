"""Cells as people type them, turned into numbers, text and join keys."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints, Texts, is_categorical

_NOT_MEASURED_TEXT = {"", "-", "–", "—", "na", "n/a", "nan", "null", "none", "n.a.", "#n/a", "--"}
_NOT_MEASURED_NUMBERS = (-9999, -999)
_YES = {"1", "true", "t", "yes", "y", "ano", "tak", "ja"}
_NO = {"", "0", "false", "f", "no", "n", "ne", "nie", "nein"}
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_SURELY_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}((\1\d{3})+|(\1\d{3})*(?!\1)[.,]\d+)")
"""1,234,567 or 1.234,5"""
_NO_DECOMPOSITION = str.maketrans({"ł": "l", "×": " "})
_NUMERIC_TYPES = ("floating", "integer", "mixed-integer-float", "empty")


def fold(text: str) -> str:
    """Lower case, without accents or repeated spaces."""
    if text.isascii():
        return " ".join(text.lower().split())
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_NO_DECOMPOSITION))
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if text.count('"') == 2 and text[0] == text[-1] == '"' else text


def texts(column: pd.Series) -> Texts:
    """Trimmed text, '' where a cell is empty. 12, 12.0 and "12 " all become "12"."""
    return _map_distinct(column, _text, "", object)


def coded(column: pd.Series) -> pd.Categorical:
    """`texts`, with each distinct one stored once. They stand in the order of their first rows."""
    codes, distinct = _distinct(column)
    empty = [""] * bool((codes < 0).any())
    position, names = pd.factorize(np.array([*map(_text, distinct), *empty], dtype=object))
    return pd.Categorical.from_codes(position[codes], pd.Index(names, dtype=object))


def keys(*columns: pd.Series) -> list[Ints]:
    """One number for cells of any of the columns that have the same `texts`. Empty is -1."""
    found = [_distinct(column) for column in columns]
    values = [distinct for _, distinct in found]
    if not all(distinct.dtype.kind in "iuf" for distinct in values):
        values = [np.array([_text(cell) or None for cell in x.tolist()], object) for x in values]
    shared = np.split(pd.factorize(np.concatenate(values))[0], np.cumsum(list(map(len, values))))
    return [np.append(numbers, -1)[codes] for (codes, _), numbers in zip(found, shared)]


def numbers(
    column: pd.Series, may_be_thousands: bool = False, most: float = 99_999
) -> tuple[Floats, Bools]:
    """The numbers, NaN where there is none, and which cells hold something unreadable.

    With `may_be_thousands`, "1,200" could be 1.2 or 1200, and is unreadable unless another cell
    shows that the column has decimal commas. One that would be over `most` shows it too.
    """
    if pd.api.types.infer_dtype(column, skipna=True) in _NUMERIC_TYPES:
        values = column.to_numpy(dtype=float, na_value=np.nan)
    else:
        unsure = _unproven_decimal_marks(column, most) if may_be_thousands else ""
        values = _map_distinct(column, lambda cell: _number(cell, unsure), np.nan, float)
    unreadable = np.isinf(values)
    absent = np.logical_or.reduce([unreadable, *(values == x for x in _NOT_MEASURED_NUMBERS)])
    return np.where(absent, np.nan, values), unreadable


def is_not_measured(text: str) -> bool:
    return text.strip().lower() in _NOT_MEASURED_TEXT


def is_number(text: str) -> bool:
    return bool(np.isfinite(_number(text, "")))


def could_be_thousands(text: str) -> bool:
    return bool(_MAYBE_THOUSANDS.fullmatch(text.strip()))


def plain_cells(cells: Any) -> Any:
    """A column or a table as Python objects, with None for every kind of empty."""
    return cells.astype(object).where(cells.notna(), None)


def comparable(column: pd.Series) -> pd.Series:
    """A column of numbers typed as text, as numbers. Any other column as it is."""
    cells = plain_cells(column)
    if pd.api.types.infer_dtype(cells, skipna=True) != "string":
        return cells
    values, unreadable = numbers(cells)
    if unreadable.any() or np.isnan(values).all():
        return cells
    # Digits alone may be a code, which a filter can search as text. Empty text stays empty text.
    plain = _map_distinct(cells, lambda cell: cell.isdigit() or not cell, True, bool)
    read = values.astype(object)
    read[np.isnan(values)] = None
    return cells.where(plain, read)


def truth(cell: object) -> bool | None:
    """None for text that says neither yes nor no."""
    if not isinstance(cell, str):
        return bool(cell)
    word = _text(cell).lower()
    return True if word in _YES else False if word in _NO else None


def _map_distinct(
    column: pd.Series, convert: Callable[[Any], object], empty: object, dtype: type
) -> Texts:
    codes, distinct = _distinct(column)
    # An empty cell has the code -1, which picks the last entry.
    return np.array([*map(convert, distinct.tolist()), empty], dtype=dtype)[codes]


def _distinct(column: pd.Series) -> tuple[Ints, Texts]:
    try:
        if is_categorical(column):
            codes, distinct = pd.factorize(column.array)
            return codes, np.asarray(distinct)
        codes, distinct = pd.factorize(column.to_numpy())
    except TypeError:  # cells that hold lists or maps
        codes, distinct = pd.factorize(column.astype(str).to_numpy())
    return codes, distinct


def _text(cell: object) -> str:
    if type(cell) is int:
        return str(cell)
    text = unquoted(str(cell)).strip()
    if text.lower() in _NOT_MEASURED_TEXT:
        return ""
    whole = text[-1] == "0" and re.fullmatch(r"(\d+)[.,]0+", text)
    return whole[1] if whole else text


def _unproven_decimal_marks(column: pd.Series, most: float) -> str:
    decimal, grouping = set(), set()
    for text in {unquoted(cell) for cell in _distinct(column)[1] if isinstance(cell, str)}:
        if grouped := _SURELY_THOUSANDS.fullmatch(text):
            grouping.add(grouped[1])
            decimal.update(set(text) - {grouped[1]})
        elif doubtful := _MAYBE_THOUSANDS.fullmatch(text):
            decimal.update(doubtful[1] * (int(text.replace(doubtful[1], "")) > most))
        elif _NUMBER.fullmatch(text):
            decimal.update(text)
    return "".join(mark for mark in ".," if mark in grouping or mark not in decimal)


def _number(cell: object, unsure_marks: str) -> float:
    """Infinity stands for unreadable."""
    text = unquoted(str(cell)).strip().lower().removesuffix("%").rstrip()
    if text in _NOT_MEASURED_TEXT:
        return np.nan
    if text.isascii() and text.isdigit():
        return float(text)
    text = re.sub(r"(?<=\d)[\s'’](?=\d{3}(\D|$))", "", text.replace("−", "-"))
    if surely_grouped := _SURELY_THOUSANDS.fullmatch(text):
        return float(text.replace(surely_grouped[1], "").replace(",", "."))
    grouped = isinstance(cell, str) and _MAYBE_THOUSANDS.fullmatch(text)
    if grouped and grouped[1] in unsure_marks:
        return np.inf
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else np.inf
