"""Where two results were not worked out alike, which can show as a gain or a loss."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce

import numpy as np

from ..arrays import Bools, Ints
from ..feedback import Feedback
from ..language import tr
from ..stored import settings
from ..terms import flags, ledger, result_fields, ways
from .result_layer import Results

OF_THE_EQUATIONS = ("equation_set", "roots", "equations_file", "carbon_fraction", "species_table")
_COMPARED = (*OF_THE_EQUATIONS, "method", "stem_mass", "volume_basis")
_YOUNG_T_HA = 100
"""An assumption: about what a full stand holds at 12 cm. A heavier one has outgrown the equations
and methods for small trees, whatever small cohorts it has."""


def different_settings(old: Results, new: Results, keys: Sequence[str]) -> str:
    """For a message. Nothing if they agree."""

    def setting(results: Results, key: str) -> str:
        values = sorted({items.get(key, tr("not set")) for items in results.settings()})
        if not values:
            return tr("not known")
        return reduce(lambda a, b: tr("{first} and {second}", first=a, second=b), values)

    keys = keys if old.settings() and new.settings() else keys[:1]
    values = {key: (setting(old, key), setting(new, key)) for key in keys}
    return "; ".join(
        tr("{key} ({earlier}, then {later})", key=key, earlier=a, later=b)
        for key, (a, b) in values.items()
        if a != b
    )


def other_weighing(old: Results, new: Results) -> Iterator[str]:
    """Equations on a volume over bark, or on no volume, have stayed as they were."""
    runs = [*old.settings(), *new.settings()]
    by_density = any(part_by_wood(results) > 0 for results in (old, new))
    by_bark = any(x.get("volume_basis") == "under_bark" for x in runs)
    by_bark &= any(results.has(result_fields.PLAN_VOLUME) for results in (old, new))
    if len({items["weighing"] for items in runs}) > 1 and (by_density or by_bark):
        yield tr(
            "One of the two results is from an earlier release, which had other wood densities, "
            "roots and bark. That shows as a difference of several percent. Run its plan again."
        )


def part_by_wood(results: Results) -> float:
    """Of its carbon per hectare, the part that was weighed by wood density."""
    entries = results.stored.carbon_by_way
    by_wood = entries["key"].isin((ways.STATED_WOOD, ways.MODELLED_WOOD))
    return float(entries["value"][by_wood].sum() / (entries["value"].sum() or 1))


def is_by_wood(results: Results) -> bool:
    return part_by_wood(results) > 0.5


def check_settings(old: Results, new: Results, feedback: Feedback) -> None:
    if listed := different_settings(old, new, _COMPARED):
        feedback.warning(
            tr(
                "The two results used different equations or settings: {settings}. That difference "
                "shows as a change of stock. Calculate both the same way.",
                settings=listed,
            )
        )
    for text in other_weighing(old, new):
        feedback.warning(text)
    if len({settings.CALIBRATED in x for results in (old, new) for x in results.settings()}) > 1:
        feedback.warning(
            tr(
                "Only one of the two results was corrected by plots. That shows as a change of "
                "stock."
            )
        )


def piece_flags(old: Results, new: Results, old_row: Ints, new_row: Ints) -> Ints:
    """For land that has a result at both dates."""

    def both(field: result_fields.Field) -> tuple[np.ndarray, np.ndarray]:
        return old.texts(field.name)[old_row], new.texts(field.name)[new_row]

    ids = list(zip(*both(result_fields.ALL_EQUATIONS)))
    replaced = np.array([_replaced(*pair) for pair in ids], dtype=bool)
    other_method = np.not_equal(*both(result_fields.METHOD)).astype(bool)
    other_sizes = (old.flags[old_row] ^ new.flags[new_row]) & flags.TYPICAL_SIZE > 0
    grown = _is_young(old)[old_row] | _is_young(new)[new_row]

    by_class = np.array([".bcef." in a + b or ".root_ratio." in a + b for a, b in ids], dtype=bool)
    moved = old.carbon[old_row] != new.carbon[new_row]
    recalculated = (replaced | other_method | other_sizes) & ~grown
    return recalculated * np.int64(flags.OTHER_EQUATIONS) | (by_class & moved) * flags.CLASS_STEPS


def _is_young(results: Results) -> Bools:
    small = results.flags & (flags.SMALL_TREE | flags.THIN | flags.NO_TREES) > 0
    return small & (results.numbers("agb_t_ha") < _YOUNG_T_HA)


@lru_cache(maxsize=10_000)
def _replaced(old_cell: str, new_cell: str) -> bool:
    """Whether a species lost one equation and got another. Growth and felling do only one."""
    old, new = set(ledger.pairs(old_cell)), set(ledger.pairs(new_cell))

    def species(ids: set[str]) -> set[str]:
        return {x.split(".")[1] for x in ids if ".agb." in x and not x.endswith(".small")}

    def has_density(ids: set[str]) -> bool:
        return any(".wood_density." in name for name in ids)

    return bool(species(old - new) & species(new - old)) or has_density(old) != has_density(new)
