"""Takes the forest out of a stored result, and weighs it again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..arrays import Columns, Floats, Ints, Texts, as_columns
from ..equations.equation_set import load_equation_set
from ..equations.species import Taxon
from ..errors import StandCarbonError
from ..estimates.calculation import calculate, quantities_for
from ..estimates.growing_stands import Growth
from ..estimates.stands import BLOCK_STANDS, GROWING_STANDS, whole_stands
from ..estimates.weighing import Block
from ..feedback import Feedback
from ..language import tr
from ..plans.period import Planned, period_of
from ..stored import forest, settings
from ..stored.rows import StoredRows
from ..terms import ledger, quantities
from ..terms.options import Options
from ..terms.quantities import CARBON
from ..terms.result_fields import COHORT_AREA, PLOT_FIGURES, SETUP, STORED_FOREST

_SAME = 1e-3


@dataclass(frozen=True)
class Forest:
    """The rows of a result that were calculated alike."""

    rows: Ints
    table: Columns
    """A `cohort_table`, whose `stand` is a position in `rows`."""
    taxa: tuple[Taxon, ...]
    options: Options
    planned: Planned
    items: dict[str, str]
    """Of its settings."""

    def dated(self, year: int | None) -> Forest:
        """With that as its plan's year, if it has none."""
        own = {settings.PLAN_YEAR: str(year)} if year else {}
        return replace(self, items={**own, **self.items})

    def in_country(self, code: str) -> Forest:
        """It keeps its growth model."""
        planned = replace(self.planned, countries=frozenset([code]))
        model = self.planned.model(self.options).replace("mean", "auto")
        return replace(self, planned=planned, options=replace(self.options, growth_model=model))


def forests(stored: StoredRows, equations_file: str | Path | None = None) -> Iterator[Forest]:
    """One, unless results with different settings were merged."""
    _check_whole(stored)
    cells, setups = stored.texts(STORED_FOREST.name), stored.texts(SETUP.name)
    for setup, items in stored.settings.items():
        rows = np.flatnonzero(setups == setup)
        yield _forest(rows, cells[rows], items, equations_file)


def whole_forest(stored: StoredRows, equations_file: str | Path | None = None) -> Forest:
    """With a stand for every row."""
    if stored.has(PLOT_FIGURES[0]) or stored.has(COHORT_AREA):
        raise StandCarbonError(
            tr("INPUT must be a result for stands, not one for plots of trees or for cohorts.")
        )
    if stored.is_foreign.all():
        raise StandCarbonError(tr("The input has no rows."))
    _check_whole(stored)
    first, *others = stored.settings.values()
    keys = {key for items in (first, *others) for key in items} - set(settings.OF_ONE_RUN)
    if unlike := sorted(key for key in keys if any(x.get(key) != first.get(key) for x in others)):
        raise StandCarbonError(
            tr(
                "The rows were calculated with different dates or settings ({keys}). Run each part "
                "by itself, and merge afterwards.",
                keys=", ".join(unlike),
            )
        )
    items = {key: x for key, x in first.items() if all(other.get(key) == x for other in others)}
    cells = np.where(stored.is_foreign, forest.NO_COHORTS, stored.texts(STORED_FOREST.name))
    return _forest(np.arange(len(stored)), cells, items, equations_file)


def _check_whole(stored: StoredRows) -> None:
    cells, setups = stored.texts(STORED_FOREST.name), stored.texts(SETUP.name)
    # A shapefile may have shortened the settings too.
    shortened = [setup for setup, items in stored.settings.items() if ledger.REST in items]
    lacking = ~forest.is_whole(cells) | pd.Series(setups).isin(["", *shortened]).to_numpy()
    if count := np.count_nonzero(lacking & ~stored.is_foreign):
        raise _not_whole(count)


def _forest(
    rows: Ints, cells: Texts, items: dict[str, str], equations_file: str | Path | None
) -> Forest:
    own_file = _own_file(items.get(settings.EQUATIONS_FILE), equations_file)
    try:
        options = replace(settings.options_of(items), equations_file=own_file)
        table, taxa = forest.read(cells)
        return Forest(rows, as_columns(table), taxa, options, settings.planned_of(items), items)
    except (ValueError, KeyError):
        raise _not_whole(len(rows)) from None


def _not_whole(rows: int) -> StandCarbonError:
    return StandCarbonError(
        tr(
            "This result does not carry its whole forest (rows: {count:,}). It is from an earlier "
            "release, or has lost the field {field}, which a shapefile cuts short. Run the plan "
            "again, and keep the result as a GeoPackage.",
            count=rows,
            field=STORED_FOREST.name,
        )
    )


def _own_file(name: str | None, given: str | Path | None) -> str | None:
    if name and not given:
        raise StandCarbonError(
            tr(
                "This result was weighed with your own equations. Set EQUATIONS_FILE to the file "
                "{name}.",
                name=name,
            )
        )
    return str(given) if name else None


def weigh_again(
    stored: StoredRows,
    feedback: Feedback,
    equations_file: str | Path | None = None,
    years: float | None = None,
) -> pd.DataFrame:
    """Each row's quantities per hectare. With `years`, those of that period too."""
    names = [quantity.per_ha for quantity in quantities_for(Options(years=years))]
    result = pd.DataFrame(np.nan, range(len(stored)), names)
    for found in forests(stored, equations_file):
        result.iloc[found.rows] = pd.concat(_weighed(found, years, feedback))[names].to_numpy()
    for text in stored.notes.of_cuts if years else ():
        feedback.warning(text)
    check_carbon(result[CARBON.per_ha].to_numpy(), stored, feedback)
    return result


def check_carbon(weighed_again: Floats, stored: StoredRows, feedback: Feedback) -> None:
    carbon, before = np.nan_to_num(weighed_again), stored.as_calculated[CARBON.per_ha]
    if other := np.count_nonzero(np.abs(carbon - before) > _SAME * before):
        feedback.warning(
            tr(
                "Weighed again, some rows do not give the carbon that they were calculated with "
                "(rows: {count:,}). The equations or the release are not the same.",
                count=other,
            )
        )


def _weighed(found: Forest, years: float | None, feedback: Feedback) -> Iterator[pd.DataFrame]:
    options = replace(found.options, years=years, compare_sets="no")
    equations, growth = load_equation_set(options, feedback), None
    if years:
        growth = Growth(period_of(found.planned, options, feedback), found.taxa, equations, options)
    for table in whole_stands(
        pd.DataFrame(found.table), GROWING_STANDS if growth else BLOCK_STANDS
    ):
        done = calculate(Block(table, found.taxa, options), equations, options, growth)
        figures = done.stands
        if growth:
            flows = [flow.per_ha for flow in quantities.flows(quantities.DECLARED)]
            figures |= growth.added_up(done.cohorts, flows, done.cohorts["stand_index"])
        yield pd.DataFrame(figures)
