"""Fits the result fields in among the input's own, and into a shapefile."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence

import pandas as pd

from ..feedback import Feedback
from ..language import tr
from . import later_fields, ledger, quantities, result_fields
from .field import Field

SHAPEFILE_NAME_LENGTH = 10
_SHAPEFILE_TEXT_BYTES = 254


def kept_names(
    names: Sequence[str],
    results: Sequence[result_fields.Field],
    feedback: Feedback,
    reserved: Collection[str] = (),
    shapefile: bool = False,
) -> dict[int, str]:
    """The output name of each input field that stays, by its position.

    Names are compared as file formats do: without case, and in a shapefile cut short. `reserved`
    holds the names that the output format wants for itself.
    """

    def key(name: str) -> str:
        return name.casefold()[: SHAPEFILE_NAME_LENGTH if shapefile else None]

    ours = {field.name for field in results}
    replaced = of_earlier_run(names, results)
    if replaced:
        feedback.info(tr("The input holds the results of an earlier run. They are replaced."))

    taken = {key(name) for name in (*ours, *reserved)}
    wanted = {key(name) for name in names}
    kept = {}
    for position, name in enumerate(names):
        if name.casefold() in replaced:
            continue
        new_name, number = name, 0
        while key(new_name) in taken or (number and key(new_name) in wanted):
            number += 1
            room = SHAPEFILE_NAME_LENGTH - len(f"_{number}") if shapefile else None
            new_name = f"{name[:room]}_{number}"
        if number:
            feedback.warning(
                tr(
                    "The name '{name}' is taken: that field is kept as '{new_name}'.",
                    name=name,
                    new_name=new_name,
                )
            )
        taken.add(key(new_name))
        kept[position] = new_name
    return kept


def of_earlier_run(names: Sequence[str], results: Sequence[Field]) -> set[str]:
    """Those of a layer's fields, in lower case, that a run with such `results` has written.

    A user may have a field named cut_m3_ha, so an optional field counts only beside its marks.
    """
    present = {name.casefold() for name in names}
    ours = {field.name for field in results} & present
    # One such name could be the user's, or the sc_flags of another algorithm.
    if sum(name.startswith("sc_") for name in ours) < 2:
        return set()
    marked, unmarked = set[str](), set[str]()
    for group, marks in _optional_groups():
        is_there = all(field.name in present for field in marks)
        (marked if is_there else unmarked).update(field.name for field in group)
    if later_fields.MEASURE_YEARS in results:
        return ours  # a scenario's fields stand beside those of the result
    return (ours - unmarked) | (marked & present)


def _optional_groups() -> list[tuple[Sequence[Field], Sequence[Field]]]:
    """Fields that only some runs write, and those of them that show it."""
    declared = quantities.DECLARED
    return [
        (result_fields.PARTS_PER_HECTARE, result_fields.PARTS_PER_HECTARE),
        (result_fields.PARTS_OF_TREE, result_fields.PARTS_OF_TREE),
        (result_fields.FOREST_TOTALS, result_fields.FOREST_TOTALS),
        (later_fields.SCENARIO, [later_fields.MEASURE_YEARS]),
        ([later_fields.PLAN_ALONE], [later_fields.PLAN_ALONE]),
        (later_fields.SINCE_PLAN, [later_fields.AS_OF]),
        (result_fields.of_balance(declared), [result_fields.YEARS]),
        (result_fields.of_balance_totals(declared), [result_fields.GROWN_AREA]),
    ]


def for_shapefile(tables: Iterable[pd.DataFrame], feedback: Feedback) -> Iterator[pd.DataFrame]:
    """The tables with their ledgers short enough. Their sums stay, and intervals can only widen."""
    names: dict[str, None] = {}
    errors = [quantity.errors_field for quantity in quantities.with_errors(quantities.DECLARED)]
    long_texts = dict.fromkeys([*result_fields.LEDGERS, *errors, result_fields.FLAG_AREAS])
    for table in tables:
        shortened = {}
        for name in (field.name for field in long_texts if field.name in table):
            cells = table[name].fillna("")
            short = cells.map(
                lambda cell: ledger.shorten(cell, _SHAPEFILE_TEXT_BYTES, keep=ledger.OWN)
            )
            if (short != cells).any():
                shortened[name] = short
        names.update(dict.fromkeys(shortened))
        yield table.assign(**shortened)
    if names:
        feedback.warning(
            tr(
                "A shapefile holds only short text, so the smallest items of {fields} are joined "
                "as '{rest}' in some rows. A GeoPackage keeps them all.",
                fields=", ".join(names),
                rest=ledger.REST,
            )
        )
