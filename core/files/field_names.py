"""Finds the fields that hold each input, by the user's choice or by their usual names."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache

from ..errors import StandCarbonError
from ..feedback import Feedback, listing
from ..language import tr
from ..terms import inputs
from ..terms.inputs import (
    AGE,
    AREA,
    COHORT_INPUTS,
    DBH,
    HEIGHT,
    MEAN_WORDS,
    OTHER_UNITS,
    PLOT_ID,
    STAND_ID,
    UNIT_SPELLINGS,
    Input,
)
from ..terms.result_fields import ADDRESS
from . import joined_keys
from .parsing import fold

Family = dict[int, str]
"""Numbered fields that belong together: {1: 'sp1', 2: 'sp2'}."""

_MOST_SLOTS = 20
_IDS = (STAND_ID.column, PLOT_ID.column)
_GARBLED_MARK = "\ufeff".encode().decode("windows-1252")
"""What is left of a file's byte order mark, once a program has saved it in the wrong encoding."""


@lru_cache(maxsize=2**16)
def _key(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", fold(name.removeprefix(_GARBLED_MARK)))


def _rank(item: Input, name: str) -> int | None:
    """How usual a name is for the input, 0 being best. Only a unit that we know may follow it."""
    return _usual_names(item).get(_key(name))


@cache
def _usual_names(item: Input) -> dict[str, int]:
    usual = ("", _key(item.unit), *UNIT_SPELLINGS.get(item.unit, "").split())
    aliases = item.aliases.split()
    names = [
        alias + unit
        for units in (usual, OTHER_UNITS.get(item.key, "").split())
        for alias in aliases
        for unit in units
    ]
    if item.key in (DBH.key, HEIGHT.key, AGE.key):
        names += [word + name for name in names for word in MEAN_WORDS.split()]
        names += [alias + word for alias in aliases for word in MEAN_WORDS.split()]
    return {name: rank for rank, name in enumerate(dict.fromkeys(names))}


def is_usual(item: Input, name: str) -> bool:
    return _rank(item, name) is not None


def has_stem(name: str, stems: str) -> bool:
    """Whether the name holds one of those beginnings of words. A short one must be a whole word."""
    words = re.findall("[a-z]+", fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", name)))
    return any(stem in words if len(stem) < 5 else stem in _key(name) for stem in stems.split())


def count_usual(names: Sequence[str]) -> int:
    """How many of the names are usual for some input. A table's header has the most."""
    return sum(_key(name) in _all_usual_names() for name in set(names))


@cache
def _all_usual_names() -> set[str]:
    items = (*COHORT_INPUTS, AREA, STAND_ID, PLOT_ID)
    return {name for item in items for name in _usual_names(item)}


def named(name: str, columns: Sequence[str]) -> str | None:
    """The field of that name. Like QGIS, we accept another letter case."""
    alike = [column for column in columns if column.casefold() == name.casefold()]
    return name if name in columns else next(iter(alike), None)


def missing_field(key: str, name: str, columns: Sequence[str]) -> StandCarbonError:
    cause = tr("{key} names the field '{name}', which does not exist.", key=key, name=name)
    return StandCarbonError(tr("{first} {second}", first=cause, second=fields_sentence(columns)))


def fields_sentence(columns: Sequence[str]) -> str:
    if fields := listing(columns):
        return tr("The fields are: {fields}.", fields=fields)
    return tr("The fields are: none.")


def existing(key: str, name: str, columns: Sequence[str]) -> str:
    if found := named(name, columns):
        return found
    raise missing_field(key, name, columns)


def recognise(item: Input, columns: Sequence[str], feedback: Feedback) -> str | None:
    ranks = {name: rank for name in columns if (rank := _rank(item, name)) is not None}
    found = sorted(ranks, key=ranks.__getitem__)
    if len(found) > 1:
        feedback.warning(
            tr(
                "Several fields could be {key}: {fields}. '{taken}' is taken; choose the field if "
                "that is wrong.",
                key=item.key,
                fields=", ".join(found),
                taken=found[0],
            )
        )
    return next(iter(found), None)


def find(
    item: Input, chosen: Mapping[str, str], columns: Sequence[str], feedback: Feedback
) -> str | None:
    """The chosen field, which must exist, or else a recognised one that is not chosen elsewhere."""
    if name := chosen.get(item.key):
        if item.column in _IDS and not named(name, columns):
            parts = [existing(item.key, x.strip(), columns) for x in name.split(joined_keys.MARK)]
            return joined_keys.MARK.join(parts)
        return existing(item.key, name, columns)
    return recognise(item, unclaimed(columns, chosen), feedback)


def find_like(
    item: Input, twin: str, chosen: Mapping[str, str], columns: Sequence[str], feedback: Feedback
) -> str | None:
    """The chosen field, or else one named like `twin` of another table, or a recognised one."""
    has_twin = all(named(part.strip(), columns) for part in joined_keys.parts(twin, columns))
    name = chosen.get(item.key) or (twin if has_twin else "")
    return find(item, {item.key: name}, columns, feedback)


def find_join_key(
    item: Input, twin: str, chosen: Mapping[str, str], columns: Sequence[str], feedback: Feedback
) -> str | None:
    """A table's own 'id' numbers its rows: it is no key to a related table."""
    return find_like(item, "" if twin.lower() in ("id", "fid") else twin, chosen, columns, feedback)


def unclaimed(columns: Sequence[str], chosen: Mapping[str, str]) -> list[str]:
    claimed = {
        name.casefold() for name in joined_keys.all_parts(filter(None, chosen.values()), columns)
    }
    return [column for column in columns if column.casefold() not in claimed]


def find_family(item: Input, chosen: str | None, columns: Sequence[str]) -> Family | None:
    """The numbered fields that `chosen` is one of, or else those with a usual name for `item`."""
    families: dict[tuple[str, str], Family] = {}
    for name in columns:
        for number in re.finditer(r"\d+", name):
            if int(number[0]) <= _MOST_SLOTS:
                stem = (_key(name[: number.start()]), _key(name[number.end() :]))
                families.setdefault(stem, {})[int(number[0])] = name
    unnumbered = {_key(name): name for name in columns}
    for stem, family in families.items():
        if 2 in family and "".join(stem) in unnumbered:  # species, species2, species3
            family.setdefault(1, unnumbered["".join(stem)])
    # The 3 of volume_m3 numbers nothing, and nor does the 13 of d13.
    families = {stem: _in_sequence(family) for stem, family in families.items()}
    families = {stem: f for stem, f in families.items() if 1 in f or len(f) > 1}
    if chosen:
        holding = [family for family in families.values() if chosen in family.values()]
        return max(holding, key=len, default=None)
    ranks = {stem: rank for stem in families if (rank := _rank(item, "".join(stem))) is not None}
    return families[min(ranks, key=ranks.__getitem__)] if ranks else None


def _in_sequence(family: Family) -> Family:
    if 1 not in family:  # s10, s11, s12
        return {n: name for n, name in family.items() if n - 1 in family or n + 1 in family}
    return {n: name for n, name in family.items() if n < 10 or n - 1 in family}


def lookalikes(item: Input, columns: Sequence[str]) -> list[str]:
    """The fields with a usual name for `item`, numbered or not."""
    return [name for name in columns if _rank(item, re.sub(r"\d", "", name)) is not None]


def address_field(names: Sequence[str]) -> str | None:
    """The field of a result that says what a stand or a plot is called."""
    ids = [x for x in names if is_usual(inputs.STAND_ID, x) or is_usual(inputs.PLOT_ID, x)]
    first = (named(name, names) for name in (ADDRESS.name, "adr_for"))
    return next(filter(None, (*first, *ids)), None)
