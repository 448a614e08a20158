"""What to check before signing: a line for each cause, and the stands that it touches."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..answers.result_layer import Results
from ..arrays import Bools
from ..files import field_names, parsing
from ..language import tr, trn
from ..terms import flags, result_fields
from .markup import number
from .subject import Subject

_SMALL, _LARGE = 0.002, 0.05
"""Parts of the total. Smaller causes are gathered, and a larger one is given with its details."""
_OF_NO_RESULT = (
    flags.NO_SPECIES | flags.UNKNOWN_SPECIES | flags.NO_COHORTS | flags.NO_SIZE | flags.NO_DENSITY
    | flags.INVALID | flags.PARTIAL | flags.NO_AREA
)  # fmt: skip


@dataclass(frozen=True)
class _Cause:
    what: str
    rows: Bools
    flag: str = ""


def all_warnings(subject: Subject) -> list[str]:
    causes = subject.results.notes.causes
    own = [text for text in subject.results.warnings() if text not in causes]
    texts = [
        *_of_the_layer(subject),
        *subject.in_words([*subject.remarks, *own]),
        *_by_cause(subject),
    ]
    return list(dict.fromkeys(texts))


def details(subject: Subject, flag: str = "") -> list[str]:
    """What the calculation said about that flag, or about any that these rows have."""
    results = subject.results
    wanted = (
        [flag]
        if flag
        else flags.names(int(np.bitwise_or.reduce(results.flags))).split(flags.SEPARATOR)
    )
    return subject.in_words(
        [text for text, cause in results.notes.causes.items() if cause in wanted]
    )


def _of_the_layer(subject: Subject) -> Iterator[str]:
    results, design = subject.results, subject.design
    yield from results.doubts()
    if not results.has(result_fields.NOTES):
        yield tr("This result does not say what warnings or filter its calculation had.")
    if design and design.strata_by_count:
        yield tr("The strata's areas were not given: they weigh by their numbers of plots.")
    if design and (design.land[~results.has_result] > 0).any():
        yield tr("A stratum has no plot with a result: its land is not in these figures.")


def _causes(subject: Subject) -> list[_Cause]:
    results = subject.results
    without_area = results.has_result & (subject.weight == 0) & (results.hectares != 0)
    causes = [
        _Cause(tr("No result, and left out"), results.lacks_result),
        _Cause(
            tr("Too low, as some of the trees have no result"), results.flags & flags.PARTIAL > 0
        ),
        _Cause(tr("No area, and in no total"), without_area),
    ]
    for flag in flags.FLAGS:
        if flag.bit & flags.SERIOUS & ~_OF_NO_RESULT:
            causes.append(_Cause(tr(flag.meaning), results.flags & flag.bit > 0, flag.name))
    return [cause for cause in causes if results.count(cause.rows)]


def _by_cause(subject: Subject) -> Iterator[str]:
    """The largest first."""
    causes = sorted(_causes(subject), key=lambda cause: -_at_stake(subject, cause.rows))
    small = [cause for cause in causes if _at_stake(subject, cause.rows) < _SMALL]
    gathered = small if len(small) > 1 else []
    for cause in causes[: len(causes) - len(gathered)]:
        is_large = cause.flag and _at_stake(subject, cause.rows) >= _LARGE
        more = details(subject, cause.flag) if is_large else []
        yield " ".join([f"{cause.what} ({_extent(subject, cause.rows)}).", *more])
    if gathered:
        rows = np.logical_or.reduce([cause.rows for cause in gathered])
        yield tr(
            "Other doubts are too small to change the total ({extent}). The map style 'Stands to "
            "check' shows them.",
            extent=_extent(subject, rows),
        )


def _at_stake(subject: Subject, rows: Bools) -> float:
    """As a part of the total. Rows that are not in it go by their land, or else by their number."""
    results = subject.results
    if (subject.weight[rows] > 0).any():
        return subject.part_of_total(rows)
    if (results.hectares[rows] > 0).all():
        return float(results.hectares[rows].sum() / np.nansum(results.hectares))
    return float(rows.mean())


def _extent(subject: Subject, rows: Bools) -> str:
    count = subject.results.count(rows)
    parts: list[str] = [
        trn("{count:,} plot", "{count:,} plots", count)
        if subject.design
        else trn("{count:,} stand", "{count:,} stands", count)
    ]
    if hectares := np.nansum(subject.results.hectares[rows]):
        parts.append(f"{number(hectares, 1)} ha")
    if part := subject.part_of_total(rows):
        if subject.in_tonnes:
            parts.append(f"{number(part * subject.total['c_t'])} t C")
        percent = number(100 * part, 1) if part >= 0.001 else f"< {number(0.1, 1)}"
        parts.append(tr("{percent} % of the total", percent=percent))
    elif hectares:
        of_land = 100 * hectares / np.nansum(subject.results.hectares)
        parts.append(tr("{percent} % of the land", percent=number(of_land, 1)))
    return ", ".join(parts)


def stands_to_check(results: Results) -> pd.DataFrame:
    """Their address, doubts, hectares and carbon. The most tonnes first, and no result last."""
    table = pd.DataFrame(
        {
            "doubts": results.flags & flags.SERIOUS,
            "area_ha": results.hectares,
            "c_t_ha": results.carbon,
            "c_t": results.carbon * results.hectares,
        }
    )
    table = table[table["doubts"] > 0].sort_values(["c_t", "c_t_ha", "area_ha"], ascending=False)
    addresses = _addresses(results.table.iloc[table.index])
    return table.assign(address=addresses, doubts=table["doubts"].map(_in_sentences))


def _in_sentences(bits: int) -> str:
    """Where only some cohorts have no result, the reasons for that follow in brackets."""

    def said(among: int) -> str:
        return " ".join(f"{tr(flag.meaning)}." for flag in flags.FLAGS if flag.bit & bits & among)

    reasons = _OF_NO_RESULT & ~flags.PARTIAL & ~flags.NO_AREA
    if bits & flags.PARTIAL and bits & reasons:
        return f"{said(flags.PARTIAL)} ({said(reasons)}) {said(~reasons & ~flags.PARTIAL)}".strip()
    return said(bits)


def _addresses(rows: pd.DataFrame) -> list[str]:
    """As the layer has them, so that a search finds them. A row with none goes by its number."""
    name = field_names.address_field(list(rows))
    own = parsing.texts(rows[name]) if name else [""] * len(rows)
    return [text or tr("row {number}", number=str(n + 1)) for text, n in zip(own, rows.index)]
