"""Fills in the diameter and height that a row lacks."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from . import flags
from .arrays import Bools, Ints
from .chain import BREAST_HEIGHT_M, SMALLEST_DBH_CM
from .equation_set import EquationSet, Trees

PLANTING_YEARS = 20
"""An assumption. Past this age, sites differ too much for age alone to give a size."""

_FASTEST_GROWTH_M = 2.5
"""A year. Plantation poplars come close; a planting's height in cm is far beyond."""

_SLENDERNESS = (0.2, 3.0)
"""Height in m over diameter in cm, for trees of 7 cm and over. Millimetres give about 0.1."""


def complete_sizes(trees: Trees, equations: EquationSet) -> tuple[Trees, Ints]:
    """Both sizes or neither, and the flags. A seedling's diameter is 0."""
    dbh, height = trees.values["D"].copy(), trees.values["H"].copy()
    bits = np.zeros(len(trees), dtype=np.int64)

    slenderness = height / np.where(dbh >= 7, dbh, np.nan)
    bits[(slenderness < _SLENDERNESS[0]) | (slenderness > _SLENDERNESS[1])] |= flags.IMPLAUSIBLE

    bits[height > _FASTEST_GROWTH_M * (trees.values["A"] + 1)] |= flags.IMPLAUSIBLE

    from_dbh = np.isnan(height) & (dbh > 0)
    height[from_dbh] = equations.simple("height", trees[from_dbh])
    bits[from_dbh] |= flags.HEIGHT_ESTIMATED

    from_height = np.isnan(dbh) & (height >= BREAST_HEIGHT_M)
    dbh[from_height] = equations.simple("diameter", trees[from_height])
    bits[from_height] |= flags.DBH_ESTIMATED

    # Plans round: a 1 m planting often stands there with a diameter of 1 cm. More is a mistake.
    seedling = height < BREAST_HEIGHT_M
    impossible = seedling & (dbh > SMALLEST_DBH_CM)
    dbh[seedling] = 0
    dbh[impossible] = height[impossible] = np.nan
    bits[impossible] = flags.INVALID
    return replace(trees.with_values(D=dbh, H=height), height_estimated=from_dbh), bits


def height_from_age(trees: Trees, equations: EquationSet, wanted: Bools) -> tuple[Trees, Ints]:
    """Give a height to the `wanted` rows that are young and have no size."""
    values = trees.values
    rows = wanted & np.isnan(values["D"]) & np.isnan(values["H"]) & (values["A"] <= PLANTING_YEARS)
    height = values["H"].copy()
    height[rows] = equations.simple("young_height", trees[rows])
    return trees.with_values(H=height), rows * np.int64(flags.PLANTING)
