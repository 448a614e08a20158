"""A plan as a front end has read it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints, Texts
from ..errors import StandCarbonError
from ..feedback import Feedback
from ..files import field_names, parsing
from ..language import tr
from ..terms import inputs
from .layout import Layout

_YEARS = range(1800, 2201)


@dataclass(frozen=True)
class Fellings:
    """The cuts of a Polish or a Czech plan's ten years."""

    columns: dict[str, Floats]
    """Some of the `later_columns`, for each row of the plan's cohorts. Infinite is not known."""


@dataclass
class Plan:
    """Each array has one value for each row of `stands`, unless it says otherwise."""

    stands: pd.DataFrame
    layout: Layout
    cohorts: pd.DataFrame | None = None
    crs: str = ""
    measured_ha: Floats | None = None
    """The polygons' areas. None for points and tables."""
    flags: Ints | None = None
    selected: Bools | None = None
    """The stands to calculate. Scales and code schemes are still settled from all of them."""
    words: tuple[str, str] = ("cohort", "stand")
    """What messages call the rows of the two tables."""
    cover: Floats | None = None
    """For each row of `cohorts`, the part of the stand that its stocking refers to."""
    known_format: bool = False
    """Its reader has settled the units, and a repeated row is meant."""
    fellings: Fellings | None = None
    about: dict[str, str] = field(default_factory=dict)
    """Its source, district, date and filter, under the keys of `notes`."""
    labels: dict[str, Texts] = field(default_factory=dict)
    """By the name of one of the result's LABELS."""
    addresses: Texts | None = None
    """What foresters call the stands, where the id is only a database's key."""
    year: int | None = None
    """The year that it describes."""
    unread_stands: pd.DataFrame = field(default_factory=pd.DataFrame)
    unread_cohorts: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The columns that are not read, by row of the user's table: the first, if it is large."""
    scales: dict[str, str] = field(default_factory=dict)
    """Of its shares and its stocking, once it is read."""
    likely_bark: str = ""
    """The VOLUME_BASIS that its language or its volume's name speaks for, once it is read."""
    countries: frozenset[str] = frozenset()
    """Those that its codes or its CRS speak for, once it is read."""
    of_cuts: Feedback = field(default_factory=Feedback)
    """What is wrong with planned cuts and the like, which the run stores and does not use."""

    @property
    def wanted(self) -> Bools:
        return np.ones(len(self.stands), dtype=bool) if self.selected is None else self.selected

    @cached_property
    def keys(self) -> list[Ints]:
        """The stands' ids as numbers, -1 for none, and then those that the cohorts name."""
        name = self.layout.stand.get(inputs.STAND_ID.key)
        columns = [self.stands[name] if name else pd.Series(np.arange(1, len(self.stands) + 1))]
        if self.cohorts is not None:
            columns.append(self.cohorts[self.layout.cohort[inputs.COHORT_STAND_ID.key]])
        return parsing.keys(*columns)

    @cached_property
    def ids(self) -> Texts:
        """The stand ids, or else the row numbers from 1."""
        return self.ids_of(np.arange(len(self.stands)))

    def ids_of(self, rows: Ints) -> Texts:
        if name := self.layout.stand.get(inputs.STAND_ID.key):
            return parsing.texts(self.stands[name].iloc[rows])
        return (rows + 1).astype(str).astype(object)

    @property
    def has_own_addresses(self) -> bool:
        """Those that a reader of the result could not find by their field's name."""
        name = self.layout.stand.get(inputs.STAND_ID.key)
        return self.addresses is not None or bool(name and not field_names.address_field([name]))

    def names_of(self, rows: Ints) -> Texts:
        """For a message."""
        if self.addresses is None:
            return self.ids_of(rows)
        return np.where(self.addresses[rows] != "", self.addresses[rows], self.ids_of(rows))


def checked_year(year: float | None) -> int | None:
    if year is None:
        return None
    if year not in _YEARS:
        raise StandCarbonError(
            tr(
                "PLAN_YEAR is {year}, but must be a year such as 2020.",
                year=str(year).removesuffix(".0"),
            )
        )
    return int(year)
