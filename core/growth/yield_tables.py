"""The NW-FVA yield tables, read at any age and between their classes."""

from __future__ import annotations

import configparser
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from ..arrays import Bools, Floats
from ..equations.trees import Trees

_FILE = Path(__file__).parents[1] / "data" / "growth" / "nwfva2021.ini"
_STEP_YEARS = 5
_BEYOND_CLASSES = 1
"""An assumption: how far the tables are carried past their best and their poorest class."""
_LEAST = 0.5
"""Of the poorest class's figure, where carrying on would leave less."""


@dataclass(frozen=True)
class Table:
    """Arrays have a row for each class, from the poorest, and a column for each of the `ages`."""

    genus: str
    ages: Floats
    height: Floats
    volume: Floats
    increment: Floats

    def class_of(self, height_m: Floats, age: Floats) -> Floats:
        """As a row number, with its fraction."""
        heights = self._of_all_classes(self.height, age)
        # A stand that is younger than the table would be this tall at its first age.
        height_m = height_m * np.maximum(self.ages[0] / age, 1)
        lower = np.clip((heights <= height_m).sum(axis=0) - 1, 0, len(heights) - 2)
        low, high = (heights[row, np.arange(len(age))] for row in (lower, lower + 1))
        position = lower + (height_m - low) / (high - low)
        return np.clip(position, -_BEYOND_CLASSES, len(heights) - 1 + _BEYOND_CLASSES)

    def read(self, figures: Floats, position: Floats, age: Floats) -> Floats:
        values = self._of_all_classes(figures, age)
        lower = np.clip(position.astype(int), 0, len(values) - 2)
        low, high = (values[row, np.arange(len(age))] for row in (lower, lower + 1))
        return np.maximum(low + (position - lower) * (high - low), _LEAST * low)

    def _of_all_classes(self, figures: Floats, age: Floats) -> Floats:
        return np.array([np.interp(age, self.ages, row) for row in figures])


@dataclass(frozen=True)
class Found:
    volume_m3_ha: Floats
    increment_m3_ha: Floats
    """A year."""
    stands_in: Bools


def look_up(trees: Trees, height_m: Floats, years: float) -> Found:
    """For the coming `years`. An assumption: past the table, increment falls as age rises."""
    found = Found(np.empty(len(trees)), np.empty(len(trees)), np.empty(len(trees), dtype=bool))
    tables = [next(_tables()[x] for x in taxon.lineage if x in _tables()) for taxon in trees.taxa]
    is_own = np.array([x.genus == table.genus for x, table in zip(trees.taxa, tables)], dtype=bool)
    for table in {table.genus: table for table in tables}.values():
        rows = np.array([x is table for x in tables], dtype=bool)[trees.taxon]
        age, last = trees.values["A"][rows], table.ages[-1]
        position = table.class_of(height_m[rows], age)
        found.volume_m3_ha[rows] = table.read(table.volume, position, age)
        # A row's increment is that of the years before it.
        row_age = age + years / 2 + _STEP_YEARS / 2
        increment = table.read(table.increment, position, row_age)
        found.increment_m3_ha[rows] = increment * np.minimum(last / row_age, 1)
        found.stands_in[rows] = ~is_own[trees.taxon[rows]] | (age > last)
    return found


@lru_cache(maxsize=1)
def _tables() -> dict[str, Table]:
    """By each genus or group that it serves."""
    file = configparser.ConfigParser()
    file.read(_FILE, encoding="utf-8")
    tables = {}
    for species, listed in file["serves"].items():
        names = [name.strip() for name in listed.split(",")]
        classes = [file[name] for name in reversed(file.sections()) if name.split()[0] == species]
        tables.update(dict.fromkeys(names, _table(names[0], classes)))
    return tables


def _table(genus: str, classes: list[configparser.SectionProxy]) -> Table:
    firsts = [int(entry["first_age"]) for entry in classes]
    ends = [x + _STEP_YEARS * len(entry["height"].split()) for x, entry in zip(firsts, classes)]
    ages = np.arange(min(firsts), max(ends), _STEP_YEARS, dtype=float)

    def figures(name: str) -> Floats:
        grid = np.full((len(classes), len(ages)), np.nan)
        for row, first, end, entry in zip(grid, firsts, ends, classes):
            row[(ages >= first) & (ages < end)] = np.array(entry[name].split(), dtype=float)
        return _filled(grid)

    return Table(genus, ages, figures("height"), figures("volume"), figures("increment"))


def _filled(grid: Floats) -> Floats:
    """An assumption: at ages that a class lacks, it keeps its ratio to the class beside it."""
    for rows, edge in ((range(1, len(grid)), -1), (range(len(grid) - 2, -1, -1), 0)):
        for row in rows:
            beside = grid[row - rows.step]
            known = np.flatnonzero(~np.isnan(grid[row]))[edge]
            past = np.arange(grid.shape[1]) * rows.step > known * rows.step
            grid[row, past] = (beside * grid[row, known] / beside[known])[past]
    return grid
