"""Makes room for the result fields among the input's own."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from . import fields
from .feedback import Feedback

SHAPEFILE_NAME_LENGTH = 10

_OUR_RESULTS = (fields.STAND, fields.TREE, fields.ONE_EQUATION)


def kept_names(
    names: Sequence[str],
    results: Sequence[fields.Field],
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
    present = {name.casefold() for name in names}
    earlier = {f.name for run in _OUR_RESULTS if {f.name for f in run} <= present for f in run}
    replaced = ours & earlier
    if replaced:
        feedback.info("The input holds the results of an earlier run. They are replaced.")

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
            feedback.warning(f"The name '{name}' is taken: that field is kept as '{new_name}'.")
        taken.add(key(new_name))
        kept[position] = new_name
    return kept
