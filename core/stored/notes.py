"""What a result says of its run: the source, the filter and the warnings, as JSON in every row.

Whoever signs a report may never see the log.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from .. import language
from ..arrays import Texts
from ..terms.result_fields import NOTES

SOURCE, DISTRICT, DATE, FILTER = "source", "district", "date", "filter"
SELECTION, ROWS, UNREAD = "selection", "rows", "unread"
_WARNINGS, _OF_CUTS, _COUNT, _CUT_OFF = "warnings", "of_cuts", "count", "cut"
_FIRST_ROWS, _EVERY = 200, 50
"""These rows also keep how each warning was put together, so that it can be translated."""
_SHAPEFILE_BYTES = 254
_PAIR = re.compile(
    r'"(source|district|date|filter|text|warnings(?=":\["))":\[?"((?:[^"\\]|\\["\\])*)'
)


@dataclass
class Notes:
    about: dict[str, list[str]] = field(default_factory=dict)
    """Layers that were merged can have several values for a key."""
    warnings: list[str] = field(default_factory=list)
    of_cuts: list[str] = field(default_factory=list)
    """Warnings of planned cuts and increments, which a run without YEARS only stored."""
    incomplete: bool = False
    """The run had more to say than these rows hold."""
    causes: dict[str, str] = field(default_factory=dict)
    """For those of the warnings that give the details of a flag: its name."""


def cells(
    about: Mapping[str, str],
    warnings: Sequence[str],
    numbers: range,
    of_cuts: Sequence[str] = (),
) -> Texts:
    """For the rows of a result that have those `numbers`."""
    known = {key: value for key, value in about.items() if value}
    said = {_WARNINGS: list(dict.fromkeys(warnings))}
    if of_cuts:
        said[_OF_CUTS] = list(dict.fromkeys(of_cuts))
    translatable = {key: list(map(language.stored, texts)) for key, texts in said.items()}
    versions = np.array([_written({**known, **said}), _written({**known, **translatable})], object)
    number = np.array(numbers, dtype=np.int64)
    return versions[((number < _FIRST_ROWS) | (number % _EVERY == 0)).astype(int)]


def as_texts(column: pd.Series) -> pd.Series:
    """GeoJSON turns such a text into a map, and QGIS and GDAL read it back as one."""
    if pd.api.types.infer_dtype(column) in ("string", "empty", "floating"):
        return column
    return column.map(lambda cell: _written(cell) if isinstance(cell, dict) else cell)


def read(column: Texts) -> Notes:
    found: dict[str, dict[str, Any]] = {}
    for notes in map(_parsed, pd.unique(column)):
        for key, value in notes.items():
            by_text = found.setdefault(key, {})
            for item in value if isinstance(value, list) else [value]:
                if isinstance(item, dict):
                    by_text[str(item.get("text"))] = item
                else:
                    by_text.setdefault(str(item), item)
    texts = {
        key: list(dict.fromkeys(_said_anew(item) for item in by_text.values()))
        for key, by_text in found.items()
    }
    causes: dict[str, str] = {
        text: text.cause
        for text in texts.get(_WARNINGS, ())
        if isinstance(text, language.Message) and text.cause
    }
    warnings, of_cuts = texts.pop(_WARNINGS, []), texts.pop(_OF_CUTS, [])
    # A shapefile can hold one warning cut off at several lengths.
    warnings = [x for x in warnings if not any(y != x and y.startswith(x) for y in warnings)]
    expected = max((int(x) for x in texts.pop(_COUNT, ()) if x.isdecimal()), default=0)
    was_cut_off = bool(texts.pop(_CUT_OFF, None))
    return Notes(texts, warnings, of_cuts, was_cut_off or expected > len(warnings), causes)


def _said_anew(item: Any) -> str:
    """A message stays one, so that a further result can store it for translation too."""
    text = language.restored(item)
    if isinstance(text, language.Message):
        return text.about(str(item.get("cause", "")))
    return str(text)


def source_of(cell: str) -> str:
    """What tells one run's cells from another's."""
    notes = _parsed(cell)
    return _written({key: notes.get(key) for key in (SOURCE, FILTER, ROWS)})


def for_shapefile(tables: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    """Its cells are short. If the notes do not fit, the rows take one each, in turns."""
    for table in tables:
        if NOTES.name not in table or table[NOTES.name].isna().all():
            yield table
            continue
        notes = _parsed(max(table[NOTES.name].dropna().unique(), key=len))
        notes.pop(_OF_CUTS, None)
        said = [language.restored(text) for text in notes.pop(_WARNINGS, ())]
        texts = [_written({**notes, _WARNINGS: said})]
        if len(texts[0].encode()) > _SHAPEFILE_BYTES:
            turns = [*({_WARNINGS: text} for text in said), notes]
            texts = [_short({_COUNT: str(len(said)), **turn}) for turn in turns]
        column = np.resize(np.array(texts, dtype=object), len(table))
        yield table.assign(**{NOTES.name: pd.Series(column, table.index, dtype=object)})


def _short(notes: dict[str, Any]) -> str:
    while len((text := _written(notes)).encode()) > _SHAPEFILE_BYTES:
        longest = max(notes, key=lambda key: len(str(notes[key])))
        notes = {**notes, longest: notes[longest][:-2] + "…"}
    return text


def _written(notes: Mapping[str, object]) -> str:
    return json.dumps(notes, ensure_ascii=False, separators=(",", ":"))


def _parsed(cell: str) -> dict[str, Any]:
    try:
        notes = json.loads(cell or "{}")
    except (ValueError, RecursionError):  # cut off, as QGIS leaves it in a shapefile
        pairs = {key: re.sub(r"\\(.)", r"\1", text) for key, text in _PAIR.findall(cell)}
        if "text" in pairs:
            pairs[_WARNINGS] = pairs.pop("text")
        return {**pairs, _CUT_OFF: True}
    return notes if isinstance(notes, dict) else {}
